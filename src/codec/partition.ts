import { TsubmitError } from '../common/errors.ts';
import { hashKey } from './hash.ts';

export type PartitionFunction<K = never> = (key: K) => number | bigint;

export const partitionOfHash = (hash: number, partitions: number): number => (hash >>> 1) % partitions;

/** Maps a key to its partition. A function's result wraps round, negatives too. */
export function partitionerOf(partitions: number, f?: PartitionFunction): (key: unknown) => number {
  if (f === undefined) return (key) => partitionOfHash(hashKey(key), partitions);
  return (key) => {
    const chosen = f(key as never);
    const whole = typeof chosen === 'bigint' ? Number(chosen % BigInt(partitions)) : chosen;
    if (Number.isInteger(whole)) return ((whole % partitions) + partitions) % partitions;
    throw new TsubmitError(
      'BAD_PARTITION',
      `The partition function returned ${typeof chosen} ${String(chosen)}. It must return a whole number.`,
    );
  };
}
