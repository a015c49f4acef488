import { expect, test } from 'vitest';
import { MemoryWatch, type Memory } from '../../src/worker/memory.ts';

const LIMIT = 2 ** 29;

/** How often a watch asks for a spill, on a heap that is always tight and grows by so much for each record. */
function spillsAt(bytesEach: number, mostHeld?: number): number {
  let [used, spills] = [LIMIT / 2, 0];
  const memory = { limit: LIMIT, used: () => used, isTight: () => true, reclaim() {} } as unknown as Memory;
  const watch = new MemoryWatch(memory, () => spills++, mostHeld);
  for (let record = 0; record < 1000; record++) {
    used += bytesEach;
    watch.tick();
  }
  return spills;
}

test('a buffer of light records is not blamed for a heap that something else has filled', () => {
  expect(spillsAt(200, 100_000)).toBe(0);
});

test('a buffer of heavy records is flushed', () => {
  expect(spillsAt(20_000, 100_000)).toBeGreaterThan(0);
});

test.each([-200, 0, 200])('a table spills whenever memory is tight, at %i bytes a record', (bytesEach) => {
  expect(spillsAt(bytesEach)).toBeGreaterThan(0);
});
