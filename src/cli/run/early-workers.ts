// The first workers boot beside the driver, not after it. The driver is handed their pipes, and told when one ends.

import type { ChildProcess } from 'node:child_process';
import type { Stream } from 'node:stream';
import { withFewerCertificates } from '../../common/extra-certificates.ts';
import type { Launch } from '../../conf/launch.ts';
import { engineOf } from '../../conf/master.ts';
import { FIRST_WORKER_FD, type WorkerEnded } from '../../driver/supervision.ts';
import {
  executorOfSlot,
  layoutOf,
  makeEngineDirectory,
  workingDirectoriesIn,
} from '../../engines/embedded/workers/layout.ts';
import { spawnWorker } from '../../engines/embedded/workers/spawn.ts';

/** A job may need no worker at all, so a large machine does not start them all on a guess. */
const MAX_EARLY = 4;

/** Started on the guess that the job's code will not ask for others. */
export class EarlyWorkers {
  readonly #children: ChildProcess[] = [];
  #directory: string | undefined;

  constructor(launch: Launch) {
    // Workers may need what is shipped in order to start, down to their `node`.
    if (launch.resources.length > 0) return;
    try {
      if (engineOf(launch.conf) === 'embedded') this.#start(launch);
    } catch {
      // The job's own conf may put it right. If not, the driver reports it.
    }
  }

  /** For the driver to inherit, from `FIRST_WORKER_FD` on. */
  get pipes(): Stream[] {
    return this.#children.flatMap(({ stdio }) => stdio.filter((pipe) => !!pipe));
  }

  get handover(): Launch['earlyWorkers'] {
    if (this.#directory === undefined) return undefined;
    const { pipes } = this;
    const workers = this.#children.map(({ pid, stdio }) => ({
      pid: pid!,
      descriptors: stdio.map((pipe) => (pipe ? FIRST_WORKER_FD + pipes.indexOf(pipe) : null)),
    }));
    return { directory: this.#directory, workers };
  }

  /** Once the driver has the pipes. A worker exits when they close, so no copy may stay here. */
  handedOver(report: (ended: WorkerEnded) => void): void {
    for (const child of this.#children) {
      for (const pipe of child.stdio) pipe?.destroy();
      child.on('exit', (code, signal) => report([child.pid!, code, signal]));
    }
  }

  #start(launch: Launch): void {
    const layout = layoutOf(launch.conf, launch, () => {});
    const directories = workingDirectoriesIn((this.#directory = makeEngineDirectory(layout)), layout.shape);
    for (let slot = 0; slot < Math.min(MAX_EARLY, layout.shape.eagerSlots); slot++) {
      const child = spawnWorker(layout, directories[executorOfSlot(slot, layout.shape)], (env) =>
        withFewerCertificates(layout.command.node, env, launch.scratchDirectory),
      );
      child.on('error', () => {});
      if (child.pid === undefined) return;
      this.#children.push(child);
    }
  }
}
