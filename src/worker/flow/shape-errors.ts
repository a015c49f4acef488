import { inspect } from 'node:util';
import { TsubmitError } from '../../common/errors.ts';
import { isThenable } from './wait.ts';

export const show = (value: unknown): string =>
  inspect(value, { depth: 1, maxArrayLength: 5, maxStringLength: 60, breakLength: Infinity });

export function promised(operation: string): never {
  throw new TsubmitError(
    'ASYNC_FUNCTION',
    `The function given to ${operation} returned a promise. Use mapAsync(f) to wait for each result.`,
  );
}

export function notAPair(record: unknown): never {
  if (isThenable(record)) promised('map');
  throw new TsubmitError(
    'NOT_A_PAIR',
    `Expected a [key, value] pair, but the record is ${show(record)}. Make pairs first, with map or keyBy.`,
  );
}

export function asIterable(result: unknown, operation: string): Iterable<unknown> {
  if (typeof (result as Iterable<unknown> | null | undefined)?.[Symbol.iterator] === 'function')
    return result as Iterable<unknown>;
  if (isThenable(result)) promised(operation);
  throw new TsubmitError(
    'NOT_ITERABLE',
    `The function given to ${operation} returned ${show(result)}. Return an array or another iterable: [] for nothing.`,
  );
}

export const pairKey = (pair: unknown): unknown => (Array.isArray(pair) ? pair[0] : notAPair(pair));
