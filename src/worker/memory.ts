// Decides when to spill, by measuring the heap. An estimate of the records' size would miss what they keep alive.

import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';
import { collectGarbage } from '../common/collect-garbage.ts';
import { runsOncePerBatch } from '../common/v8-tuning.ts';

/** Shares of the worker's memory. */
const SPILL_ABOVE = 0.45;
const GROWTH_BETWEEN_COLLECTIONS = 0.15;
const WORTH_FLUSHING = 0.125;
export const CACHE_SHARE = 0.4;

const WORTH_COLLECTING_BYTES = 2 ** 25;

const HEAVY_BATCH_BYTES = 2 ** 21;

const FIRST_CHECK_AFTER = 16;
const MAX_RECORDS_BETWEEN_CHECKS = 2 ** 15;
/** V8 aborts when an array grows much past this, however much memory there is. Each item takes 8 bytes. */
const MAX_ARRAY_ITEMS = 2 ** 26;

/** Large objects count while they are young, too: V8 lets a small heap's worth of them gather, and promotes them at once. */
function oldBytes(): number {
  let bytes = getHeapStatistics().external_memory;
  for (const space of getHeapSpaceStatistics()) if (space.space_name !== 'new_space') bytes += space.space_used_size;
  return bytes;
}

export class Memory {
  readonly limit: number;
  /** Cached blocks, which lie outside the heap and have a share of their own. */
  cachedBytes = 0;
  /** In use after the last full collection, or less if seen lower since. */
  #live = 0;
  /** What outlived a task, when that was last measured. */
  #kept = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  used(): number {
    return oldBytes() - this.cachedBytes;
  }

  isTight(used: number): boolean {
    const room = this.limit - this.cachedBytes / 2;
    this.#live = Math.min(this.#live, used);
    const floor = Math.max(room * SPILL_ABOVE, this.#live);
    // Where a spill freed little, the steps get shorter, or a few of them would pass the heap's limit.
    const growth = Math.min(room * GROWTH_BETWEEN_COLLECTIONS, Math.max((room - floor) / 4, room / 32));
    if (used < floor + growth) return false;
    collectGarbage();
    this.#live = this.used();
    return this.#live > room * SPILL_ABOVE;
  }

  /** After a spill: frees what was held now, before the next table grows beside it. */
  reclaim(): void {
    collectGarbage();
    this.#live = this.used();
  }

  /** Frees a finished task's tables before the next task's grow beside them. A heap that stays large is left alone. */
  afterLongTask(): void {
    if (this.used() < this.#kept * 2 + WORTH_COLLECTING_BYTES) return;
    this.reclaim();
    this.#kept = this.#live;
  }
}

/**
 * Counts the records that a table takes in, and calls `spill` when memory is short. Small records are checked seldom.
 * `spill` must empty the table's arrays in place: V8 may hold on to one that is only replaced, in a dead register or in
 * a compilation under way.
 */
export class MemoryWatch {
  readonly #memory: Memory;
  readonly #spill: () => void;
  readonly #mostHeld: number;
  #interval = FIRST_CHECK_AFTER;
  #countdown = FIRST_CHECK_AFTER;
  #lastUsed = Infinity;
  #sinceSpill = 0;

  /** `mostHeld` is for a buffer that empties itself. It is left alone while so many records could not take much. */
  constructor(memory: Memory, spill: () => void, mostHeld = Infinity) {
    this.#memory = memory;
    this.#spill = spill;
    this.#mostHeld = mostHeld;
  }

  get recordsUntilCheck(): number {
    return this.#countdown;
  }

  tick(records = 1): void {
    if ((this.#countdown -= records) <= 0) this.#check();
  }

  #check(): void {
    const used = this.#memory.used();
    // A fall means a collection, which hides how fast the table grew.
    const fast = Math.abs(used - this.#lastUsed) > this.#memory.limit / 32;
    const records = this.#interval - this.#countdown;
    const bytesEach = Math.max(1, used - this.#lastUsed) / records;
    this.#lastUsed = used;
    this.#sinceSpill += records;
    this.#interval = fast ? Math.ceil(this.#interval / 4) : Math.min(this.#interval * 2, MAX_RECORDS_BETWEEN_CHECKS);
    this.#countdown = this.#interval;
    if (bytesEach * this.#mostHeld < this.#memory.limit * WORTH_FLUSHING) return;
    const mayBeTooLong = Math.min(this.#sinceSpill, used / 8) > MAX_ARRAY_ITEMS;
    if (!mayBeTooLong && !this.#memory.isTight(used)) return;
    this.#sinceSpill = 0;
    this.#spill();
    this.#memory.reclaim();
  }
}

/** Sizes batches that are soon let go of: they double, but shrink when one was seen to take much of the heap. */
export class BatchSizer {
  readonly #most: number;
  #lastUsed = NaN;

  constructor(most: number) {
    this.#most = most;
  }

  after(records: number): number {
    // Measuring would cost a tiny task more than its work.
    if (records < FIRST_CHECK_AFTER / 2) return records * 2;
    const used = oldBytes();
    const isHeavy = Math.abs(used - this.#lastUsed) > HEAVY_BATCH_BYTES;
    this.#lastUsed = used;
    return isHeavy ? Math.ceil(records / 4) : Math.min(records * 2, this.#most);
  }
}

/** For the specimens that `keepShapeOf` takes. */
export const idleWatch = new MemoryWatch(new Memory(Infinity), () => {});

runsOncePerBatch(oldBytes);
