import { Socket } from 'node:net';
import type { Launch } from '../conf/launch.ts';
import { AdoptedChild } from '../engines/embedded/workers/adopted.ts';
import { Executors } from '../engines/embedded/workers/executors.ts';
import { CONTROL_FD, type WorkerEnded } from './supervision.ts';

function adoptWorkers(launch: Launch): AdoptedChild[] {
  if (!launch.earlyWorkers) return [];
  const children = launch.earlyWorkers.workers.map((worker) => new AdoptedChild(worker));
  Executors.adopt(launch, launch.earlyWorkers.directory, children);
  return children;
}

/** Resolves when tsubmit has staged the resources. Ends this process if tsubmit is gone. */
export function followSupervisor(launch: Launch): Promise<void> {
  const workers = adoptWorkers(launch);
  const control = new Socket({ fd: CONTROL_FD, readable: true, writable: false }).setEncoding('latin1');
  control.on('error', () => {}).on('close', () => process.exit(1));
  let unfinished = '';
  return new Promise((resolve) => {
    control.on('data', (text: string) => {
      const lines = (unfinished + text).split('\n');
      unfinished = lines.pop()!;
      for (const line of lines) {
        if (line === '') {
          control.unref();
          resolve();
        } else {
          const [pid, code, signal] = JSON.parse(line) as WorkerEnded;
          workers.find((worker) => worker.pid === pid)?.ended(code, signal);
        }
      }
    });
  });
}
