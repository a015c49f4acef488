// For local[2,2]. Tasks this small are sent to a worker several at once.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SparkContext, TaskContext } from 'tsubmit';
import { check, scratch } from '../../../support/checks.ts';
import { ascending, block, blockUntil, engineDirectory, isFirst, noteRun, range, runsIn } from './faults.ts';

const sc = SparkContext.getOrCreate();
const COUNT = 600;
const numbers = sc.range(0, COUNT, 1, COUNT);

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

check('nothing of a failed job runs after it has ended', async () => {
  const [log, failed] = [join(scratch(), 'log'), join(scratch(), 'failed')];
  const doomed = numbers.mapPartitions(noteRun(log)).foreach((n) => {
    if (n === 200) throw (isFirst(failed), new Error('doomed'));
    if (existsSync(failed)) block(1);
  });
  await assert.rejects(doomed, { code: 'TASK_FAILED' });
  const runs = runsIn(log);
  assert.equal(await numbers.count(), COUNT);
  assert.deepEqual(runsIn(log), runs);
});

check('no baton is left', async () => {
  assert.deepEqual(
    readdirSync(await engineDirectory(sc)).filter((name) => name.startsWith('baton')),
    [],
  );
});
