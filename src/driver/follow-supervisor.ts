import { Socket } from 'node:net';
import { AdoptedChild } from '../engines/embedded/workers/adopted.ts';
import { Executors } from '../engines/embedded/workers/executors.ts';
import { CONTROL_FD, type WorkerNews } from './supervision.ts';

let workers: AdoptedChild[] = [];

function hear(news: WorkerNews): void {
  if (news.type === 'ended') return workers.find(({ pid }) => pid === news.pid)?.ended(news.code, news.signal);
  workers = news.workers.map((worker) => new AdoptedChild(worker));
  Executors.adopt(news.layout, news.directory, workers);
}

/** Resolves when tsubmit has staged the resources. Ends this process if tsubmit is gone. */
export function followSupervisor(): Promise<void> {
  const control = new Socket({ fd: CONTROL_FD, readable: true, writable: false }).setEncoding('utf8');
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
          hear(JSON.parse(line) as WorkerNews);
        }
      }
    });
  });
}
