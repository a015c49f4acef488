// The driver process: `node driver.js submission.json`. tsubmit starts it, or the Java bridge does in a cluster.
import { mkdirSync } from 'node:fs';
import { Socket } from 'node:net';
import { leaveExitCodeIn } from '../common/abrupt-exit.ts';
import { takeDeferredCertificates } from '../common/certificates/defer.ts';
import { trustCertificates } from '../common/certificates/trust.ts';
import { readLaunch } from '../conf/launch.ts';
import { engineOf } from '../conf/master.ts';
import { setSubmission } from '../conf/submission.ts';
import { Executors } from '../engines/embedded/workers/executors.ts';
import { setUpStreams } from './streams.ts';
import { CONTROL_FD, STDERR_FD, SUPERVISED } from './supervision.ts';

/** Loaded late, so that the workers boot meanwhile. */
const loadRest = () => import('./start-job.ts');

/** Resolves when tsubmit has staged the resources. Ends this process if tsubmit is gone. */
function followSupervisor(): Promise<void> {
  const control = new Socket({ fd: CONTROL_FD, readable: true, writable: false });
  control.on('error', () => {}).on('close', () => process.exit(1));
  return new Promise((resolve) => control.on('data', () => resolve(void control.unref())));
}

async function main(file: string, isSupervised: boolean): Promise<void> {
  const certificates = takeDeferredCertificates();
  const launch = readLaunch(file);
  mkdirSync(launch.scratchDirectory, { recursive: true, mode: 0o700 });
  leaveExitCodeIn(launch.scratchDirectory);
  setSubmission(launch);
  if (engineOf(launch.conf) === 'embedded') Executors.prestart(launch);
  trustCertificates(certificates);
  const [{ startJob }] = await Promise.all([loadRest(), isSupervised && followSupervisor()]);
  await startJob(launch);
}

const isSupervised = process.argv[3] === SUPERVISED;
setUpStreams(isSupervised ? STDERR_FD : undefined);
// Not a top-level await: the job imports chunks that may import this one, and would wait for it for ever.
main(process.argv[2], isSupervised).catch(async (error: unknown) => (await loadRest()).fail(error));
