import { expect, test } from 'vitest';
import { BufferWatch } from '../../src/worker/memory-watch.ts';
import type { Memory } from '../../src/worker/memory.ts';

const LIMIT = 2 ** 29;

/** Watches a buffer on a heap that always looks tight, and grows by so much for each record. */
function watched(bytesEach: number, isTight: boolean): { flushes: number; collections: number } {
  const counts = { flushes: 0, collections: 0 };
  let used = LIMIT / 2;
  const memory = {
    limit: LIMIT,
    used: () => used,
    looksTight: () => true,
    isTight: () => (counts.collections++, isTight),
  };
  const watch = new BufferWatch(memory as unknown as Memory, 100_000, () => counts.flushes++);
  for (let record = 0; record < 100_000; record++) {
    used += bytesEach;
    watch.tick();
  }
  return counts;
}

test('a buffer of light records is not blamed for a heap that something else has filled', () => {
  expect(watched(200, true)).toEqual({ flushes: 0, collections: 0 });
});

test('a buffer of heavy records is flushed again and again, for the price of one collection', () => {
  const { flushes, collections } = watched(200_000, true);
  expect(flushes).toBeGreaterThan(500);
  expect(collections).toBe(1);
});

test('garbage flushes no buffer, and costs few collections', () => {
  const { flushes, collections } = watched(200_000, false);
  expect(flushes).toBe(0);
  expect(collections).toBeLessThan(10);
});
