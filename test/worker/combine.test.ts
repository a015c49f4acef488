import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keysEqual } from '../../src/codec/equal.ts';
import { Flow } from '../../src/worker/flow/flow.ts';
import { combineAll } from '../../src/worker/tables/combine.ts';
import { groupAll } from '../../src/worker/tables/group.ts';
import { SpillingTable } from '../../src/worker/tables/spilling-table.ts';
import type { TaskRun } from '../../src/worker/task.ts';

const task = {
  checkCancelled() {},
  watchMemory: () => ({ tick() {}, recordsUntilCheck: Infinity }),
} as unknown as TaskRun;

/** Depends on the order of its terms. */
const mix = (total: number, value: number) => (total * 31 + Number(value)) % 1009;

const combined = (flow: Flow) => [
  ...new Flow(combineAll(flow, { createCombiner: Number, mergeValue: mix, mergeCombiners: mix }, task)).records(),
];

test('pairs that are combined in batches and pairs that are not keep their order', () => {
  const item = fc.constantFrom<unknown>(1, 2.5, 'a', '漢', 'a string of middle length', null);
  const key = fc.oneof(item, fc.array(item, { maxLength: 5 }));
  const pair = fc.tuple(key, fc.oneof({ weight: 200, arbitrary: fc.nat(9) }, fc.constant(true)));
  const property = fc.property(fc.array(pair, { maxLength: 700, size: 'max' }), (pairs) => {
    const expected: [unknown, number][] = [];
    for (const [one, value] of pairs) {
      const entry = expected.find(([other]) => keysEqual(one, other));
      if (entry) entry[1] = mix(entry[1], Number(value));
      else expected.push([one, Number(value)]);
    }
    expect(combined(new Flow([pairs]))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a job may fill one tuple again for each key', () => {
  const tuple: unknown[] = ['a', 0];
  const flow = new Flow([[1, 2, 1]]).step('map', (n: number) => [tuple.fill(n, 1), n]);
  expect(combined(flow)).toEqual([
    [['a', 1], 32],
    [['a', 2], 2],
  ]);
});

test('a job may fill one tuple again for each key of a group', () => {
  const tuple: unknown[] = ['a', 0];
  const flow = new Flow([[1, 2, 1]]).step('map', (n: number) => [tuple.fill(n, 1), n]);
  expect([...new Flow(groupAll([flow], false, task)).records()]).toEqual([
    [
      ['a', 1],
      [1, 1],
    ],
    [['a', 2], [2]],
  ]);
});

test('groups come in the order of first sight, with values of any type in theirs', () => {
  const item = fc.constantFrom<unknown>(0, 2.5, 'a', '漢', 'a string of middle length', null, undefined, [1, 'b']);
  const property = fc.property(fc.array(fc.tuple(item, item), { maxLength: 1500, size: 'max' }), (pairs) => {
    const expected: [unknown, unknown[]][] = [];
    for (const [key, value] of pairs) {
      const entry = expected.find(([other]) => keysEqual(key, other));
      if (entry) entry[1].push(value);
      else expected.push([key, [value]]);
    }
    expect([...new Flow(groupAll([new Flow([pairs])], false, task)).records()]).toStrictEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

class Counted {
  n = 0;
}

test.each<[string, { n?: number } | number[]]>([
  ['a tuple', [0, 0]],
  ['a long array', [0, 0, 0, 0, 0]],
  ['an object', { n: 0 }],
  ['an object without a prototype', Object.create(null)],
  ['an instance', new Counted()],
  ['a nested object', { inner: { n: 0 } } as object],
])('in a large table, %s that the job fills again is merged as it was', (_, reused) => {
  const KEYS = 5000;
  const holder = (value: Record<string, unknown>) => (value.inner ?? value) as Record<string, number>;
  const field = Array.isArray(reused) ? '0' : 'n';
  const seen: [number, unknown][] = [];
  const mergeValue = (total: unknown, value: Record<string, unknown>) => {
    seen.push([holder(value)[field], Object.getPrototypeOf(value)]);
    return total;
  };
  const table = new SpillingTable({ mergeValue, mergeCombiners: mergeValue }, task, undefined as never, 'copy');
  const numbers = Array.from({ length: KEYS + 600 }, (_, n) => n);
  const flow = new Flow([numbers]).step('map', (n: number) => {
    holder(reused as Record<string, unknown>)[field] = n;
    return [n % KEYS, reused];
  });
  expect([...flow.drain(table)]).toEqual([]);
  expect(seen).toEqual(numbers.slice(KEYS).map((n) => [n, Object.getPrototypeOf(reused)]));
});
