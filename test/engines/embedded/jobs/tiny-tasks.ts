// For local[2,2]. Tasks this small are sent to a worker several at once.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { SparkContext, TaskContext } from 'tsubmit';
import { check, scratch } from '../../../support/checks.ts';
import { ascending, block, blockUntil, engineDirectory, noteRun, partitionId, range, runsIn } from './faults.ts';

const sc = SparkContext.getOrCreate();
const COUNT = 600;
const numbers = sc.range(0, COUNT, 1, COUNT);

check('a worker goes on from one task to the next by itself', async () => {
  const tasks = await numbers
    .map(() => {
      const id = TaskContext.get()!.taskAttemptId();
      return { id, hasBaton: existsSync(`../baton-${id}`) };
    })
    .collect();
  assert(tasks.some(({ id, hasBaton }, index) => hasBaton && tasks[index + 1].id === id + 1));
});

check('only a task that throws or kills its worker runs again, and the others are first attempts', async () => {
  const log = join(scratch(), 'log');
  const seen = sc.accumulator(0);
  const attempts = numbers.mapPartitions(noteRun(log)).map((n) => {
    const attempt = TaskContext.get()!.attemptNumber();
    seen.add(1);
    if (n === 200 && attempt === 0) throw new Error('flaky');
    if (n === 400 && attempt === 0) process.kill(process.pid, 'SIGKILL');
    return attempt;
  });
  assert.deepEqual(
    await attempts.collect(),
    range(COUNT).map((n) => Number(n === 200 || n === 400)),
  );
  assert.deepEqual([runsIn(log), seen.value], [ascending([...range(COUNT), 200, 400]), COUNT]);
});

check('a long task does not hold back those that were sent with it', async () => {
  const log = join(scratch(), 'log');
  await numbers.mapPartitions(noteRun(log)).foreach((n) => {
    if (n === 300) blockUntil(() => runsIn(log).length === COUNT);
  });
  assert.deepEqual(runsIn(log), range(COUNT));
});

check('each runs once when some end just as their followers are taken back', async () => {
  const log = join(scratch(), 'log');
  const sums = numbers
    .map((n): [number, number] => [n, n])
    .reduceByKey((a, b) => a + b, COUNT)
    .mapPartitions(noteRun(log))
    .map(([n]) => (n % 20 === 0 && block(8 + (n % 7)), n));
  assert.deepEqual([ascending(await sums.collect()), runsIn(log)], [range(COUNT), range(COUNT)]);
});

check('a task can fetch a broadcast while others wait behind it', async () => {
  const table = sc.broadcast(range(COUNT));
  assert.deepEqual(await numbers.map((n) => (n > 300 ? table.value[n] : n)).collect(), range(COUNT));
});

check('a worker is told of the files of a shuffle that it last heard of in a task that it never ran', async () => {
  const log = join(scratch(), 'log');
  const shuffled = () =>
    sc
      .parallelize(
        range(COUNT).map((n): [number, number] => [n, n]),
        2,
      )
      .partitionBy(COUNT, (n) => n);
  const waitsFor = new Map([
    [COUNT - 1, COUNT + 100],
    [COUNT + 100, 2 * COUNT - 1],
  ]);
  const both = shuffled().keys().union(shuffled().keys()).mapPartitions(noteRun(log));
  const attempts = both.map(() => {
    const awaited = waitsFor.get(partitionId());
    if (awaited) blockUntil(() => runsIn(log).includes(awaited));
    return TaskContext.get()!.attemptNumber();
  });
  assert.equal(await attempts.sum(), 0);
});

check('once a job is cancelled, each worker finishes one map task at most', async () => {
  const log = join(scratch(), 'log');
  const counts = numbers
    .map((n): [number, number] => (n > 300 && block(0.5), [n, n]))
    .mapPartitions((pairs) => noteRun(log)([...pairs]))
    .reduceByKey((a, b) => a + b, 1)
    .count();
  while (runsIn(log).length < 330) await setImmediate();
  // The workers get ahead of what the driver has heard.
  block(4);
  sc.cancelAllJobs();
  const runs = runsIn(log).length;
  block(50);
  await assert.rejects(counts, { code: 'JOB_CANCELLED' });
  await numbers.count();
  assert(runsIn(log).length <= runs + 2);
});

check('a worker does not go on by itself from a task that leaves a timer', async () => {
  const ids = await numbers.map(() => (setTimeout(() => {}, 200), TaskContext.get()!.taskAttemptId())).collect();
  // Each follower that is taken back has used up an id.
  assert(Math.max(...ids) - Math.min(...ids) > COUNT * 1.25);
});

check('no baton is left', async () => {
  assert.deepEqual(
    readdirSync(await engineDirectory(sc)).filter((name) => name.startsWith('baton')),
    [],
  );
});
