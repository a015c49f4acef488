import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keysEqual } from '../../src/codec/equal.ts';
import { hashKey } from '../../src/codec/hash.ts';
import { BATCH_KEYS, KeyIndex } from '../../src/codec/key-index.ts';
import { compareKeys } from '../../src/codec/order.ts';
import { partitionerOf } from '../../src/codec/partition.ts';
import { SortKeys } from '../../src/codec/sort-keys.ts';
import { key, keyLists } from './values.ts';

function sortedOrder(keys: unknown[], ascending: boolean) {
  const sortKeys = new SortKeys();
  for (const one of keys) sortKeys.add(one);
  return sortKeys.takeOrder(ascending);
}

test.each([
  [NaN, NaN],
  [0, -0],
  [
    { a: 1, b: [2] },
    { b: [2], a: 1 },
  ],
  [new Date(5), new Date(5)],
  [Uint8Array.of(1), Buffer.of(1)],
  [10n, 10n],
])('%o and %o are one key', (a, b) => {
  expect(keysEqual(a, b)).toBe(true);
  expect(hashKey(a)).toBe(hashKey(b));
  expect(compareKeys(a, b)).toBe(0);
});

test("1, '1', 1n, [1] and true are five keys", () => {
  const index = new KeyIndex();
  expect([1, '1', 1n, [1], true].map((one) => index.add(one))).toEqual([0, 1, 2, 3, 4]);
});

test('tuples that differ only in where their items end are different keys', () => {
  const index = new KeyIndex();
  const keys = [
    ['ab', 'c'],
    ['a', 'bc'],
    ['abc'],
    ['abc', ''],
    ['\0abc'],
    [0],
    [null],
    [false],
    [''],
    [],
    [0, 0],
    [[0]],
  ];
  expect(keys.map((one) => index.add(one))).toEqual(keys.map((_, i) => i));
  expect(index.find([-0])).toBe(5);
});

test('objects are one key in any field order, and several by class, names or nesting', () => {
  class Point {
    x = 1;
    y = 2;
  }
  const index = new KeyIndex();
  const keys = [
    { x: 1, y: 2 },
    { x: 2, y: 1 },
    { x: 1, z: 2 },
    new Point(),
    [{ x: 1, y: 2 }],
    [1, 2],
    [[1, 2]],
    [[1], 2],
    {},
  ];
  expect(keys.map((one) => index.add(one))).toEqual(keys.map((_, i) => i));
  const bare = Object.assign(Object.create(null), { y: 2, x: 1 });
  expect([{ y: 2, x: 1 }, bare, new Point(), { x: 1 }].map((one) => index.find(one))).toEqual([0, 0, 3, -1]);
});

test.each([[Math], [{ [Symbol.toStringTag]: 'Tagged' }], [[/a/]], [{ f() {} }]])('%o is refused as a key', (one) => {
  expect(() => new KeyIndex().add(one)).toThrow('A key cannot be or hold');
});

test('an arguments object is refused as a key', function () {
  expect(() => new KeyIndex().add(arguments)).toThrow('A key cannot be or hold');
});

test('a copy of a key equals it and hashes alike', () => {
  fc.assert(
    fc.property(key, (one) => keysEqual(one, structuredClone(one)) && hashKey(one) === hashKey(structuredClone(one))),
    { seed: 1, numRuns: 500 },
  );
});

test("the hash of a text of any length depends on each of its characters, and on no other text's", () => {
  for (let length = 1; length < 530; length++) {
    const text = 'a'.repeat(length);
    const hash = hashKey(text);
    const changed = Array.from(text, (_, at) => hashKey(`${text.slice(0, at)}š${text.slice(at + 1)}`));
    expect(new Set([hash, ...changed]).size).toBe(length + 1);
    hashKey('z'.repeat(511));
    expect(hashKey(text)).toBe(hash);
  }
});

test('the index numbers keys as a linear search would', () => {
  fc.assert(
    fc.property(keyLists, (keys) => {
      const index = new KeyIndex();
      const seen: unknown[] = [];
      for (const one of [...keys, ...structuredClone(keys)]) {
        const at = seen.findIndex((other) => keysEqual(one, other));
        if (index.find(one) !== at || index.add(one) !== (at < 0 ? seen.push(one) - 1 : at)) return false;
      }
      return true;
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('adding or finding a batch equals doing so for each key', () => {
  fc.assert(
    fc.property(keyLists, (some) => {
      const keys = [...some, ...some].slice(0, BATCH_KEYS);
      const first = keys.slice(0, keys.length >> 2);
      const [single, batched] = [new KeyIndex(), new KeyIndex()];
      const listed = (indexes: Int32Array, { length }: unknown[]) => [...indexes.subarray(0, length)];
      expect(listed(batched.addAll(first, first.length), first)).toEqual(first.map((one) => single.add(one)));
      expect(listed(batched.findAll(keys, keys.length), keys)).toEqual(keys.map((one) => single.find(one)));
      expect(listed(batched.addAll(keys, keys.length), keys)).toEqual(keys.map((one) => single.add(one)));
    }),
    { seed: 4 },
  );
});

test('strings sort by code point, and null first', () => {
  expect(['😀', '\uffff', null, 'b', 'B', ''].sort(compareKeys)).toEqual([null, '', 'B', 'b', '\uffff', '😀']);
});

test('the radix sort equals a stable comparator sort, in both directions', () => {
  fc.assert(
    fc.property(keyLists, fc.boolean(), (some, ascending) => {
      const keys = [...some, ...some];
      const expected = keys.map((_, i) => i).sort((a, b) => (ascending ? 1 : -1) * compareKeys(keys[a], keys[b]));
      expect([...sortedOrder(keys, ascending)]).toEqual(expected);
    }),
    { seed: 3, numRuns: 300 },
  );
});

test('text that ties in its first eight characters sorts, and a second sort starts afresh', () => {
  const text = fc.string({ unit: fc.constantFrom('\0', 'a', 'ÿ'), maxLength: 3 });
  const tail = fc.constantFrom('', '\0', '\uffff', '😀');
  const tied = fc.tuple(fc.constantFrom('', 'prefix-', 'prefix--'), text, tail).map((parts) => parts.join(''));
  const sortKeys = new SortKeys();
  const lists = fc.oneof(
    ...[text, tied, tied.map((one) => `12345678${one}`), fc.double()].map((one) =>
      fc.array<unknown>(one, { maxLength: 600, size: 'max' }),
    ),
  );
  fc.assert(
    fc.property(lists, fc.boolean(), (keys, ascending) => {
      for (const one of keys) sortKeys.add(one);
      const expected = keys.map((_, i) => i).sort((a, b) => (ascending ? 1 : -1) * compareKeys(keys[a], keys[b]));
      expect([...sortKeys.takeOrder(ascending)]).toEqual(expected);
    }),
    { seed: 5, numRuns: 60 },
  );
});

test('long shared prefixes sort', () => {
  const keys = Array.from({ length: 5000 }, (_, i) => 'x'.repeat(600 * (i % 2)) + ((i * 7919) % 5000));
  expect(Array.from(sortedOrder(keys, true), (i) => keys[i])).toEqual(keys.toSorted());
});

test("a partition function's result wraps round", () => {
  expect([-1, 7, -9n].map(partitionerOf(4, (chosen) => chosen))).toEqual([3, 3, 3]);
  expect(() => partitionerOf(4, () => 0.5)('a')).toThrow('whole number');
});
