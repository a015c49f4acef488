import { appendFileSync } from 'node:fs';
import { setJobDirectory, setModuleRoots } from '../closure/modules.ts';
import type { Launch } from '../conf/launch.ts';
import { setSubmission } from '../conf/submission.ts';
import { moduleRoots } from '../ship/module-roots.ts';
import { runJob } from './run-job.ts';
import { SOURCE_LIST } from './supervision.ts';

async function compile(launch: Launch, roots: readonly string[]): Promise<string> {
  const sourceList = process.env[SOURCE_LIST];
  const { compileJob } = await import('../ship/compile/job.ts');
  const { entryFile, packages } = await compileJob({
    entry: launch.jobFile,
    jobDirectory: launch.jobDirectory,
    moduleRoots: roots,
    onSource: sourceList ? (file) => appendFileSync(sourceList, `${file}\0`) : undefined,
  });
  setSubmission({ ...launch, packages });
  return entryFile;
}

/** Compiles the job if nobody has, and runs it, or a prompt in its place. */
export async function startJob(launch: Launch): Promise<void> {
  const roots = moduleRoots(launch.filesRoot, launch.resources);
  setJobDirectory(launch.jobDirectory);
  setModuleRoots(roots);
  if (launch.prompt)
    return (await import('./prompt/run-prompt.ts')).runPrompt(launch.prompt, launch.jobDirectory, roots);
  if (launch.needsCompiler)
    (await import('../ship/compile/in-cluster.ts')).compileInCluster(launch.jobDirectory, launch.entryFile!, roots);
  process.argv = [process.execPath, launch.jobFile, ...launch.args];
  await runJob(launch.entryFile ?? (await compile(launch, roots)), launch.args);
}

export { fail } from './run-job.ts';
