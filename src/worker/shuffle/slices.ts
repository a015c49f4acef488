// A table that does not fit is split by key into slices, each worked on alone. A map task with much to send cuts its
// blocks along the same lines, so that the reader can move them to their slices without decoding them.

import { markSlice, SLICES } from '../../codec/block.ts';
import { hashKey, scramble } from '../../codec/hash.ts';
import { partitionerOf, partitionOfHash, type PartitionFunction } from '../../codec/partition.ts';
import type { Output } from '../task.ts';
import { Buckets } from './buckets.ts';

/** With more, the blocks would be too small to pay. */
const MAX_SLICED_PARTITIONS = 16;

/** `level` counts the splits that a key has been through. Each one splits by other bits. */
export const sliceOf = (hash: number, level: number): number => scramble(hash ^ scramble(level + 1)) & (SLICES - 1);

export interface Partitioning {
  readonly partitions: number;
  readonly partitionFunction?: PartitionFunction;
}

/** Sends pairs to their keys' partitions. Past `sliceAfter` bytes it also slices them, which keeps only each key's order. */
export class PairSender {
  readonly #partitions: number;
  readonly #custom: ((key: unknown) => number) | undefined;
  readonly #output: Output;
  #buckets: Buckets;
  #bytesLeft: number;
  #isSlicing = false;

  constructor({ partitions, partitionFunction }: Partitioning, output: Output, sliceAfter: number) {
    this.#partitions = partitions;
    this.#custom = partitionFunction && partitionerOf(partitions, partitionFunction);
    this.#output = output;
    this.#bytesLeft = partitions > MAX_SLICED_PARTITIONS ? Infinity : sliceAfter;
    this.#buckets = new Buckets(partitions, {
      write: (partition, block) => {
        this.#bytesLeft -= block.length;
        output.write(partition, block);
      },
    });
  }

  add(key: unknown, value: unknown): void {
    // A partition function may place keys that cannot be hashed, and so not sliced.
    if (this.#custom) return this.#buckets.addPair(this.#custom(key), key, value);
    if (this.#bytesLeft <= 0) this.#startSlicing();
    const hash = hashKey(key);
    const partition = partitionOfHash(hash, this.#partitions);
    this.#buckets.addPair(this.#isSlicing ? partition * SLICES + sliceOf(hash, 0) : partition, key, value);
  }

  flush(): void {
    this.#buckets.flush();
  }

  #startSlicing(): void {
    this.flush();
    [this.#isSlicing, this.#bytesLeft] = [true, Infinity];
    this.#buckets = new Buckets(this.#partitions * SLICES, {
      write: (bucket, block) => this.#output.write(Math.floor(bucket / SLICES), markSlice(block, bucket % SLICES)),
    });
  }
}
