import { expect, test } from 'vitest';
import { MAX_FIELD_SETS } from '../../src/codec/field-sets.ts';
import { KeyIndex } from '../../src/codec/key-index.ts';

// In a file of its own, because it uses up the numbers for its whole process.
test('objects are still found when there are more sets of names than numbers', () => {
  const ids = Array.from({ length: MAX_FIELD_SETS * 3 }, (_, i) => i);
  const index = new KeyIndex();
  expect(ids.map((i) => index.add({ a: 1, [`field${i}`]: 2 }))).toEqual(ids);
  expect(ids.map((i) => index.add({ [`field${i}`]: 2, a: 1 }))).toEqual(ids);
});
