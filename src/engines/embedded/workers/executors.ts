import { mkdirSync, mkdtempSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { removeOnExit } from '../../../common/reaper.ts';
import { removeTree } from '../../../common/remove-tree.ts';
import { progressMode } from '../../../conf/progress.ts';
import { read, type Conf } from '../../../conf/setting.ts';
import { LOCAL_DIR } from '../../../conf/settings/submit.ts';
import type { Submission } from '../../../conf/submission.ts';
import { shapeOf, type Shape } from '../config.ts';
import { workerCommand, type WorkerCommand } from './command.ts';
import { WorkerProcess } from './process.ts';

/** A job may need no worker at all, so a large machine does not start them all on a guess. */
const MAX_PRESTARTED = 4;

interface Layout {
  readonly shape: Shape;
  readonly command: WorkerCommand;
  readonly parentDirectory: string;
  readonly relaysStdout: boolean;
}

function layoutOf(conf: Conf, submitted: Submission): Layout {
  const shape = shapeOf(conf);
  const isSetByJob = conf.get(LOCAL_DIR.key) !== submitted.conf.get(LOCAL_DIR.key);
  const parentDirectory = resolve((isSetByJob && read(conf, LOCAL_DIR)?.[0]) || submitted.scratchDirectory);
  return {
    shape,
    command: workerCommand(conf, shape.memory / shape.cores),
    parentDirectory,
    relaysStdout: progressMode(submitted) === 'drawn',
  };
}

let prestarted: Executors | undefined;

/** The executors' folders, and the processes that run in them. */
export class Executors {
  readonly layout: Layout;
  /** Holds all of the engine's files. */
  readonly directory: string;
  readonly workingDirectories: readonly string[];
  readonly #spare = new Map<number, WorkerProcess>();
  readonly #processes = new Set<WorkerProcess>();
  readonly #forgetDirectory: () => void;

  /** Starts workers while the job compiles, on the guess that its code will not ask for others. */
  static prestart(submitted: Submission): void {
    // Workers may need what is shipped in order to start, down to their `node`.
    if (submitted.resources.length > 0) return;
    try {
      const executors = (prestarted = new Executors(layoutOf(submitted.conf, submitted)));
      const count = Math.min(MAX_PRESTARTED, executors.layout.shape.eagerSlots);
      for (let slot = 0; slot < count; slot++) executors.#spare.set(slot, executors.start(slot));
    } catch {
      // The job's own conf may put it right. If not, making the engine reports it.
    }
  }

  static open(conf: Conf, submitted: Submission): Executors {
    const layout = layoutOf(conf, submitted);
    const guess = prestarted;
    prestarted = undefined;
    if (guess && JSON.stringify(guess.layout) === JSON.stringify(layout)) return guess;
    void guess?.close();
    return new Executors(layout);
  }

  private constructor(layout: Layout) {
    this.layout = layout;
    mkdirSync(layout.parentDirectory, { recursive: true });
    this.directory = mkdtempSync(join(layout.parentDirectory, 'engine-'));
    this.#forgetDirectory = removeOnExit(this.directory);
    this.workingDirectories = Array.from({ length: layout.shape.executors }, (_, id) =>
      join(this.directory, `executor-${id}`),
    );
    for (const directory of this.workingDirectories) mkdirSync(directory);
  }

  executorOf(slot: number): number {
    return slot % this.workingDirectories.length;
  }

  start(slot: number): WorkerProcess {
    const spare = this.#spare.get(slot);
    this.#spare.delete(slot);
    if (spare?.isAlive) return spare;
    const started = new WorkerProcess(
      this.layout.command,
      this.workingDirectories[this.executorOf(slot)],
      this.layout.relaysStdout,
    );
    this.#processes.add(started);
    void started.exited.then(() => this.#processes.delete(started));
    return started;
  }

  async close(): Promise<void> {
    const keepAlive = setInterval(() => {}, 1000);
    for (const each of this.#processes) each.kill();
    await Promise.all([...this.#processes].map(({ exited }) => exited));
    clearInterval(keepAlive);
    if (removeTree(this.directory)) this.#forgetDirectory();
  }
}
