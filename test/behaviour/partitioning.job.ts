import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { SparkContext, StorageLevel, TaskContext, type RDD } from 'tsubmit';
import { check, scratch } from '../support/checks.ts';

const sc = SparkContext.getOrCreate();
const add = (a: number, b: number): number => a + b;
const pairs = () => sc.range(0, 40, 1, 4).map((n) => [n % 10, n]);
const shuffles = async (rdd: RDD<unknown>): Promise<number> => (await rdd.toDebugString()).split('+-').length - 1;

/** The RDD, and how many of its records have been computed. */
function counted<T>(rdd: RDD<T>) {
  const computed = sc.accumulator(0);
  return [rdd.filter(() => (computed.add(1), true)), computed] as const;
}

check('a second reduceByKey and a co-partitioned join do not shuffle', async () => {
  const sums = pairs().reduceByKey(add, 3);
  assert.equal(await shuffles(sums), 1);
  assert.equal(await shuffles(sums.mapValues((n) => n + 1).reduceByKey(add)), 1);
  assert.equal(await shuffles(sums.map((pair) => pair).reduceByKey(add)), 2);
  const joined = sums.join(pairs().partitionBy(3));
  assert.equal(await shuffles(joined), 2);
  assert.deepEqual([await joined.getNumPartitions(), await joined.count()], [3, 40]);
});

check('lookup reads one partition', async () => {
  for (const placed of [
    pairs().partitionBy(10, (key) => key - 10),
    pairs().sortByKey(false, 10),
    pairs().partitionBy(9),
  ]) {
    const [rdd, computed] = counted(placed);
    assert.deepEqual((await rdd.lookup(3)).sort(), [13, 23, 3, 33]);
    assert.ok(computed.value <= 16, `${computed.value} records were read`);
  }
});

check('a later job skips a finished shuffle', async () => {
  const [rdd, computed] = counted(pairs());
  const sums = rdd.reduceByKey(add);
  assert.deepEqual([await sums.count(), await sums.values().sum(), computed.value], [10, 780, 40]);
});

check('every storage level keeps the records until unpersist', async () => {
  for (const level of Object.values(StorageLevel).filter(
    (one) => one instanceof StorageLevel && one !== StorageLevel.NONE,
  )) {
    const [rdd, computed] = counted(sc.range(0, 6, 1, 2));
    rdd.persist(level);
    assert.deepEqual([await rdd.sum(), await rdd.count(), computed.value], [15, 6, 6], String(level));
    assert.deepEqual([await rdd.unpersist().count(), computed.value], [6, 12], String(level));
  }
});

check('a task cannot change a cached partition', async () => {
  const rdd = sc.parallelize([{ seen: [1] }], 1).cache();
  for (let i = 0; i < 2; i++) assert.deepEqual(await rdd.map(({ seen }) => seen.push(2)).collect(), [2]);
});

check('checkpoint cuts the lineage, and keeps the partitioner', async () => {
  sc.setCheckpointDir(scratch());
  const [rdd, computed] = counted(pairs().reduceByKey(add, 3));
  rdd.checkpoint();
  assert.equal(rdd.isCheckpointed(), false);
  assert.deepEqual([await rdd.count(), await rdd.values().sum(), computed.value], [10, 780, 10]);
  assert.equal(rdd.isCheckpointed(), true);
  const file = rdd.getCheckpointFile()!;
  assert.ok(existsSync(file.startsWith('file:') ? fileURLToPath(file) : file));
  assert.equal(await shuffles(rdd.reduceByKey(add)), 0);
});

check('localCheckpoint cuts the lineage', async () => {
  const [rdd, computed] = counted(pairs().reduceByKey(add, 3));
  rdd.localCheckpoint();
  assert.deepEqual([await rdd.count(), await rdd.values().sum(), computed.value], [10, 780, 10]);
  assert.equal(await shuffles(rdd), 0);
});

check('take, first and isEmpty stop in an endless partition', async () => {
  const endless = sc.parallelize([0], 1).flatMap(function* () {
    for (let n = 0; ; n++) yield n;
  });
  assert.deepEqual(await endless.filter((n) => n % 2).take(3), [1, 3, 5]);
  assert.equal(await endless.mapPartitions((all) => all).first(), 0);
  assert.equal(await endless.mapAsync(async (n) => n).isEmpty(), false);
  assert.deepEqual(await sc.range(0, 1e15, 1, 2).union(endless).take(2), [0, 1]);
});

check('take stops in an endless partition that reaches a partition function through an async step', async () => {
  // The shuffle makes the input one that an engine sends only once.
  const late = sc
    .parallelize([7], 1)
    .repartition(1)
    .flatMap(function* (start) {
      for (let n = start; ; n++) yield { n };
    })
    .mapAsync(async (record) => record);
  const every = (step: number) =>
    function* (records: Iterable<{ n: number }>) {
      for (const record of records) if (++record.n % step === 0) yield record;
    };
  const numbers = (records: { n: number }[]) => records.map(({ n }) => n);
  assert.deepEqual(numbers(await late.mapPartitions(every(1)).take(500)).slice(-2), [506, 507]);
  assert.deepEqual(numbers(await late.mapPartitions(every(3)).mapPartitions(every(1000)).take(2)), [1000, 4000]);
  const forgiving = late.mapPartitions(async function* (records) {
    try {
      yield* every(100)(records);
    } catch {
      yield { n: -1 };
    }
  });
  assert.deepEqual(await forgiving.first(), { n: 100 });
  assert.deepEqual((await late.zip(late.mapPartitions(every(1))).take(200)).at(-1), [{ n: 206 }, { n: 207 }]);
});

check('take reads a little ahead of a partition function, and counts once when it must start over', async () => {
  const calls = sc.accumulator(0);
  const late = sc.range(0, 3000, 1, 1).mapAsync(async (n) => (await new Promise(setImmediate), calls.add(1), n));
  assert.deepEqual(await late.mapPartitions((all) => all).take(3), [0, 1, 2]);
  assert(calls.value < 100, String(calls.value));
  const before = calls.value;
  assert.deepEqual([await late.mapPartitions((all) => [[...all].length]).first(), calls.value - before], [3000, 3000]);
  const [cached, computed] = counted(sc.range(0, 100, 1, 1));
  const again = cached.cache().mapAsync(async (n) => n);
  assert.deepEqual([await again.mapPartitions((all) => [[...all].length]).first(), computed.value], [100, 100]);
});

check('take starts over when an async partition function catches up, and fails with an error of its own', async () => {
  const late = sc.range(0, 3000, 1, 1).mapAsync(async (n) => n);
  assert.equal(await late.mapPartitions(async (all) => [[...all].length]).first(), 3000);
  const last = late.mapPartitions(async function* (all) {
    for (const n of all) if ((await Promise.resolve(n)) === 2999) yield n;
  });
  assert.equal(await last.first(), 2999);
  const failing = late.mapPartitions(async (all) => Promise.reject<number[]>(new Error(`read ${[...all].length}`)));
  await assert.rejects(failing.first(), /read 3000/);
});

check('what a finally block adds counts once when take starts over', async () => {
  const [plain, awaited] = [sc.accumulator(0), sc.accumulator(0)];
  const closing = sc
    .range(0, 3000, 1, 1)
    .mapPartitions(function* (all) {
      try {
        yield* all;
      } finally {
        plain.add(1);
      }
    })
    .mapPartitions(async function* (all) {
      try {
        yield* all;
      } finally {
        await new Promise(setImmediate);
        awaited.add(1);
      }
    });
  const count = await closing.mapPartitions((all) => [[...all].length]).first();
  assert.deepEqual([count, plain.value, awaited.value], [3000, 1, 1]);
});

check("one side's open calls count once when take starts over after caching the other", async () => {
  const [lefts, rights] = [sc.accumulator(0), sc.accumulator(0)];
  const numbers = sc.range(0, 200, 1, 1);
  const after = (millis: number) => new Promise((resolve) => setTimeout(resolve, millis));
  const left = numbers.mapAsync(async (n) => (await after(n && 2), lefts.add(1), n));
  const right = numbers.mapAsync(async (n) => (await after(2), rights.add(1), n)).cache();
  const count = await left
    .zip(right)
    .mapPartitions((all) => [[...all].length])
    .first();
  assert.deepEqual([count, lefts.value, rights.value], [200, 200, 200]);
});

check('toLocalIterator computes a partition at a time', async () => {
  const [rdd, computed] = counted(sc.range(0, 9, 1, 3));
  const seen = [];
  for await (const n of rdd.toLocalIterator()) seen.push([n, computed.value]);
  assert.deepEqual(
    [seen[0], seen[3], seen[8]],
    [
      [0, 3],
      [3, 6],
      [8, 9],
    ],
  );
});

check('treeAggregate and treeReduce merge on the executors', async () => {
  type Total = { sum: number; inTask: number };
  const merge = (a: Total, b: Total): Total => ({
    sum: a.sum + b.sum,
    inTask: a.inTask + b.inTask + (TaskContext.get() ? 1 : 0),
  });
  const rdd = sc.range(0, 16, 1, 16);
  const aggregated = await rdd.treeAggregate({ sum: 0, inTask: 0 }, (total, n) => ({ ...total, sum: n }), merge);
  assert.deepEqual(aggregated, { sum: 120, inTask: 12 });
  assert.deepEqual(await rdd.map((sum) => ({ sum, inTask: 0 })).treeReduce(merge), aggregated);
});

check('each use of a zero value gets a copy', async () => {
  const zero: { items: number[] } = { items: [] };
  const push = (total: typeof zero, n: number) => (total.items.push(n), total);
  const merge = (a: typeof zero, b: typeof zero) => (a.items.push(...b.items), a);
  assert.deepEqual(await sc.range(0, 4, 1, 2).aggregate(zero, push, merge), { items: [0, 1, 2, 3] });
  const sizes = pairs()
    .aggregateByKey(zero, push, merge)
    .map(([, { items }]) => items.length);
  assert.deepEqual([await sizes.distinct().collect(), zero], [[4], { items: [] }]);
});

check('a seed gives one sample on every engine', async () => {
  const rdd = sc.range(0, 30, 1, 3);
  assert.deepEqual(await rdd.sample(false, 0.2, 7).collect(), [0, 14, 17, 19, 26]);
  assert.notDeepEqual(await rdd.sample(false, 0.2, 8).collect(), await rdd.sample(false, 0.2, 7).collect());
  assert.deepEqual(await rdd.takeSample(false, 4, 7), await rdd.takeSample(false, 4, 7));
  const parts = await Promise.all(rdd.randomSplit([1, 2], 7).map((part) => part.collect()));
  assert.deepEqual(
    parts.flat().sort((a, b) => a - b),
    await rdd.collect(),
  );
});
