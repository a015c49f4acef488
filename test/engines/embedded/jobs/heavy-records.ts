// For one core with 32m. Each record fits with ease, but the few hundred that wait for a block or a batch would not.
import assert from 'node:assert/strict';
import { SparkContext } from 'tsubmit';
import { check, scratch } from '../../../support/checks.ts';

const sc = SparkContext.getOrCreate();
const COUNT = 600;
const numbers = sc.range(0, COUNT, 1, 1);
const pageOf = (n: number) => Buffer.alloc(200_000, `page ${n} `).toString('latin1');
const pages = numbers.map((n): [number, string] => [n, pageOf(n)]);
// V8 keeps the whole page alive for its title.
const titleOf = (n: number) => pageOf(n).slice(0, 20);
const titles = numbers.map(titleOf);
const expected = Array.from({ length: COUNT }, (_, n) => `page ${n} `.repeat(3).slice(0, 20));

check('large records are dealt to many partitions', async () => {
  assert.equal(await pages.repartition(50).count(), COUNT);
});

check('large records are grouped', async () => {
  assert.equal(
    await pages
      .groupByKey(2)
      .filter(([n, [page]]) => page === pageOf(n))
      .count(),
    COUNT,
  );
});

check('large records are sorted', async () => {
  const sorted = pages.sortByKey(false, 20).keys();
  assert.deepEqual(await sorted.collect(), [...expected.keys()].reverse());
});

check('large records are joined where they lie', async () => {
  const placed = numbers.keyBy((n) => n).partitionBy(1);
  const joined = placed.mapValues(pageOf).join(placed);
  assert.equal(await joined.filter(([, [page, n]]) => page === pageOf(n)).count(), COUNT);
});

check('large records are piped', async () => {
  assert.deepEqual(await pages.values().pipe('cut -c 1-20').collect(), expected);
});

check('cuts of long texts are collected', async () => {
  assert.deepEqual(await titles.collect(), expected);
});

check('cuts of long texts are cached', async () => {
  assert.deepEqual(await numbers.map(titleOf).cache().collect(), expected);
});

check('cuts of long texts are grouped', async () => {
  const groups = titles.groupBy(() => 0, 2).values();
  assert.deepEqual(await groups.collect(), [expected]);
});

check('cuts of long texts are sorted', async () => {
  assert.deepEqual(await titles.sortBy((title) => title, true, 2).collect(), expected.toSorted());
  assert.deepEqual(await titles.sortBy((title) => ({ title }), true, 20).collect(), expected.toSorted());
});

check('cuts of long texts are saved', async () => {
  const [text, objects] = [`${scratch()}/text`, `${scratch()}/objects`];
  await titles.saveAsTextFile(text);
  await titles.saveAsObjectFile(objects);
  assert.deepEqual(await sc.textFile(text).collect(), expected);
  assert.deepEqual(await sc.objectFile(objects).collect(), expected);
});
