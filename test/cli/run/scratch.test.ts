import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, runJob } from '../../support/tsubmit.ts';

test('a scratch folder that cannot be made is skipped with a warning, or named with the fix if it is the only one', async () => {
  const usable = folder({ file: '' });
  const blocked = join(usable, 'file/scratch');
  const run = (dirs: string) =>
    runJob('console.log(await sc.range(0, 3).count());', ['--conf', `spark.local.dir=${dirs}`]);
  const [alone, beside] = await Promise.all([run(blocked), run(`${blocked},${usable}`)]);
  expect([alone.exitCode, beside.exitCode, beside.stdout]).toEqual([1, 0, '3']);
  expect(alone.stderr).toMatch(/Cannot make a scratch folder in .*file\/scratch.*--conf spark.local.dir=DIR/);
  expect(beside.stderr).toContain(`spark.local.dir: skipped ${blocked}`);
});
