import { expect, test } from 'vitest';
import { runJob } from '../../support/tsubmit.ts';

const PARENT = `const parentOf = (pid) => (pid === process.ppid ? 'tsubmit' : pid === process.pid ? 'driver' : pid);`;

test('the first tasks run in workers that tsubmit started, and blocks larger than a pipe go both ways', async () => {
  const run = await runJob(
    `${PARENT}
    const text = 'x'.repeat(3e6);
    const rows = await sc.parallelize([text], 1).map((one) => [process.ppid, one + '!']).collect();
    console.log(rows.map(([pid, one]) => [parentOf(pid), one.length]).join());`,
    ['--quiet', '--master', 'local[2]', '--conf', 'spark.executorEnv.WHO=José'],
  );
  expect([run.stdout, run.stderr]).toEqual(['tsubmit,3000001', '']);
});

test('the driver hears of the death of such a worker, and starts the next itself', async () => {
  const run = await runJob(
    `${PARENT}
    const { TaskContext } = await import('tsubmit');
    const [pid] = await sc.range(0, 1, 1, 1).map(() => {
      if (TaskContext.get().attemptNumber() === 0) process.kill(process.pid, 'SIGKILL');
      return process.ppid;
    }).collect();
    console.log(parentOf(pid));`,
    ['--quiet', '--master', 'local[1]'],
  );
  expect([run.stdout, run.exitCode]).toEqual(['driver', 0]);
});
