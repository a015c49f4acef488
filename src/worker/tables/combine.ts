import { decodeBlock, markedSlice } from '../../codec/block.ts';
import type { BlockFile } from '../block-file.ts';
import { CHUNK_RECORDS, Flow } from '../flow/flow.ts';
import type { Wait } from '../flow/wait.ts';
import type { TaskRun } from '../task.ts';
import { consumed, diverting, HashSpill, MAX_SPILL_LEVEL } from './hash-spill.ts';
import { SpillingTable, type Combiner } from './spilling-table.ts';

function pairsFrom(start: number, keys: readonly unknown[], values: readonly unknown[]): unknown[] {
  const pairs = new Array<unknown>(Math.min(CHUNK_RECORDS, values.length - start));
  for (let i = 0; i < pairs.length; i++) pairs[i] = [keys[start + i], values[start + i]];
  return pairs;
}

function* handOver({ index, values }: SpillingTable, task: TaskRun): Generator<unknown[]> {
  const { keys } = index;
  // The slots are no longer needed, and what follows may want the room.
  index.dropSlots();
  for (let start = 0; start < values.length; start += CHUNK_RECORDS) {
    const pairs = pairsFrom(start, keys, values);
    values.fill(0, start, start + pairs.length);
    task.checkCancelled();
    yield pairs;
  }
  keys.length = values.length = 0;
}

/** A slice's pairs, all with combined values: the blocks that were moved there whole have been through no table. */
function* combinedPairs(file: BlockFile, { createCombiner }: Combiner, task: TaskRun): Generator<unknown[]> {
  for (const block of consumed(file, task)) {
    const pairs = decodeBlock(block) as [unknown, unknown][];
    if (createCombiner && markedSlice(block) !== undefined)
      for (const pair of pairs) pair[1] = createCombiner(pair[1] as never);
    yield pairs;
  }
}

/** One pair for each key, however many keys there are. */
export function* combineAll(input: Flow, combiner: Combiner, task: TaskRun, level = 0): Generator<unknown[] | Wait> {
  let spill: HashSpill | undefined;
  const table = new SpillingTable(
    combiner,
    task,
    {
      accepts: (full) => level < MAX_SPILL_LEVEL && full.values.length > 1,
      target: () => (spill ??= new HashSpill(task, level)),
    },
    input.blocks !== undefined || level > 0,
  );
  // What the table holds came before a diverted block, and must stay before it.
  const undiverted = diverting(
    input,
    () => spill,
    () => table.empty(),
  );
  yield* undiverted.drain(table);
  if (!spill) return yield* handOver(table, task);
  table.empty();
  const { mergeCombiners } = combiner;
  for (const file of spill.finish()) {
    const slice = new Flow(combinedPairs(file, combiner, task));
    yield* combineAll(slice, { mergeValue: mergeCombiners, mergeCombiners }, task, level + 1);
  }
}
