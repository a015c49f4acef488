// What tsubmit and the driver that it starts agree on.

import type { EarlyWorker } from '../engines/embedded/workers/adopted.ts';
import type { Layout } from '../engines/embedded/workers/layout.ts';

/** The driver's second argument when tsubmit is its parent, and the descriptors below are open. */
export const SUPERVISED = '--supervised';

/**
 * Brings an empty line when the resources are staged and the job may start, and a line of JSON for each `WorkerNews`.
 * It closes only when tsubmit is gone.
 */
export const CONTROL_FD = 3;

/** `started` comes before the job may start, and names the engine's folder that the workers run in. */
export type WorkerNews =
  | {
      readonly type: 'started';
      readonly layout: Layout;
      readonly directory: string;
      readonly workers: readonly EarlyWorker[];
    }
  | {
      readonly type: 'ended';
      readonly pid: number;
      readonly code: number | null;
      readonly signal: NodeJS.Signals | null;
    };

/** The user's stderr. Descriptor 2, where V8 writes when it crashes, goes through tsubmit. */
export const STDERR_FD = 4;

/** From here on, the pipes of the workers that tsubmit started. */
export const FIRST_WORKER_FD = 5;

/** Under `--watch`, this variable names a file. The driver appends the path of each module that it compiles, and a NUL. */
export const SOURCE_LIST = 'TSUBMIT_SOURCE_LIST';
