import { runsOncePerBatch } from '../../common/v8-tuning.ts';
import { Flow } from '../flow/flow.ts';
import type { Wait } from '../flow/wait.ts';
import type { TaskRun } from '../task.ts';
import { diverting, HashSpill, MAX_SPILL_LEVEL } from './hash-spill.ts';
import { JoinTable, joinWith, type JoinKind } from './join-table.ts';
import { joinInParts } from './join-in-parts.ts';

export type { JoinKind };

/** Splitting by key again will not help a bucket whose keys have this many values each. */
const VALUES_PER_HOT_KEY = 100;

/** Holds the right side and streams the left. A right side that does not fit sends both to disk, split by key. */
export function* hashJoin(
  left: Flow,
  right: Flow,
  kind: JoinKind,
  task: TaskRun,
  level = 0,
): Generator<Iterable<unknown> | Wait> {
  const table = new JoinTable();
  let spill: HashSpill | undefined;
  let isHot = false;
  const watch = task.watchMemory(() => {
    const keys = table.first.length;
    isHot = level === MAX_SPILL_LEVEL || keys === 1 || (level > 0 && table.values.length >= keys * VALUES_PER_HOT_KEY);
    spill = new HashSpill(task, level);
    for (let at = 0; at < table.first.length; at++) for (const [key, value] of table.pairsOf(at)) spill.add(key, value);
    table.clear();
  });
  yield* diverting(right, () => spill).drain({
    kind: 'pair',
    f(key, value) {
      if (spill) return spill.add(key, value);
      table.add(key, value);
      watch.tick();
    },
  });
  if (!spill) {
    yield* joinWith(left, table, kind, task);
    return table.clear();
  }

  const rights = spill.finish();
  const leftSpill = new HashSpill(task, level);
  yield* diverting(left, () => leftSpill).drain({ kind: 'pair', f: (key, value) => leftSpill.add(key, value) });
  for (const [i, file] of leftSpill.finish().entries()) {
    const readLeft = (): Flow => Flow.ofBlocks(file.blocks());
    const rightSlice = Flow.ofBlocks(rights[i].blocks());
    if (isHot) yield* joinInParts(readLeft, rightSlice, kind, task);
    else yield* hashJoin(readLeft(), rightSlice, kind, task, level + 1);
    file.remove();
    rights[i].remove();
  }
}

runsOncePerBatch(hashJoin);
