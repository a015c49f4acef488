// Usage: bigger-than-memory.ts MIB RECORD_BYTES OPERATION...
// Runs each operation over MIB of distinct text, checks the answer, and prints the workers' peak resident size in MiB.
import assert from 'node:assert/strict';
import { SparkContext } from 'tsubmit';

const sc = SparkContext.getOrCreate();
const [mebibytes, width] = process.argv.slice(2).map(Number);
const half = Math.ceil((mebibytes * 2 ** 20) / width / 2);
const count = half * 2;

/** Text that is its own copy in memory, in an order unlike that of `n`. */
const textOf = (n: number) =>
  Buffer.from((Math.imul(n, 0x9e3779b1) >>> 0).toString(36).padEnd(width, '.'), 'latin1').toString('latin1');
const numbers = sc.range(0, count, 1, 2);

const operations: Record<string, () => Promise<void>> = {
  async reduceByKey() {
    const counts = numbers.map((n): [string, number] => [textOf(n % (count - 1)), 1]).reduceByKey((a, b) => a + b);
    assert.equal(await counts.map(([, n]) => n * n).sum(), count + 2);
  },
  async groupByKey() {
    const groups = numbers.map((n): [number, string] => [n % half, textOf(n)]).groupByKey();
    assert.equal(
      await groups.filter(([key, texts]) => texts.length === 2 && texts.includes(textOf(key))).count(),
      half,
    );
  },
  async cogroup() {
    const side = sc.range(0, half, 1, 2).map((n): [number, string] => [n, textOf(n)]);
    const groups = side.cogroup(side.mapValues(String), 2);
    assert.equal(await groups.filter(([key, [a, b]]) => `${a} ${b}` === `${textOf(key)} ${textOf(key)}`).count(), half);
  },
  async hugeGroup() {
    const size = 2_500_000;
    const groups = sc.range(0, size + 1000, 1, 2).groupBy((n) => Math.max(0, n - size + 1), 1);
    assert.equal(
      await groups.filter(([, group]) => group.length === size && group.every((n, i) => n === i)).count(),
      1,
    );
  },
  async largeValues() {
    const pairs = sc.range(0, 600, 1, 1).keyBy((n) => n % 300);
    const large = pairs.partitionBy(1).mapValues((n) => new Array<number>(30_000).fill(n));
    assert.equal(await large.groupByKey(1).count(), 300);
  },
  async largeEntries() {
    const pairs = sc.range(0, 400, 1, 1).map((n) => [n, 1] as [number, number]);
    const tallies = pairs.aggregateByKey(
      new Array<number>(20_000).fill(0),
      (tally, n) => tally.fill(n),
      (a, b) => a.map((n, i) => n + b[i]),
    );
    assert.equal(await tallies.map(([, tally]) => tally[7]).sum(), 400);
  },
  async join() {
    const side = sc.range(0, half, 1, 2).map((n): [number, string] => [n, textOf(n)]);
    const joined = side.join(side.mapValues(String), 2);
    assert.equal(await joined.filter(([, [a, b]]) => a === b).count(), half);
  },
  async hotJoin() {
    const few = sc.parallelize([0, 1, 2]).map((n): [number, number] => [n % 2, n]);
    const hot = numbers.map((n): [number, string] => [n === 0 ? 7 : 0, textOf(n)]);
    const sides = few.fullOuterJoin(hot).map(([key, [left, right]]) => `${key} ${left} ${typeof right}`);
    const counts = { '0 0 string': count - 1, '0 2 string': count - 1, '1 1 object': 1, '7 null string': 1 };
    assert.deepEqual(Object.fromEntries(await sides.countByValue()), counts);
    assert.deepEqual(await few.subtractByKey(hot).collect(), [[1, 1]]);
  },
  async distinct() {
    assert.equal(
      await numbers
        .map((n) => textOf(n % (count - 1)))
        .distinct()
        .count(),
      count - 1,
    );
  },
  async sort() {
    const sorted = numbers.map(textOf).sortBy((text) => text);
    const inOrder = sorted.mapPartitions(function* (texts) {
      let [last, rising] = ['', 0];
      for (const text of texts) [last, rising] = [text, rising + Number(text > last)];
      yield rising;
    });
    assert.equal(await inOrder.sum(), count);
  },
};

/** Idle workers get one task each. */
async function peak(): Promise<number> {
  const slots = sc.range(0, sc.defaultParallelism, 1, sc.defaultParallelism);
  return Math.round((await slots.map(() => process.resourceUsage().maxRSS).sum()) / 1024);
}

console.log('base', await peak());
for (const name of process.argv.slice(4)) {
  await operations[name]();
  console.log(name, await peak());
}
