// A tiny task takes less time than the round trip that hands it out, so a slot is sent several at once. Those behind the
// first are its followers. They start only while all goes well and fast, and otherwise go back to the queue untried.

import { begin, prepare, unlist } from './launch.ts';
import { interrupt, settleIfQuiet } from './lifecycle.ts';
import type { Order } from './messages.ts';
import { retry } from './stages.ts';
import { attemptOn, type Slot, type Stage, type State } from './state.ts';
import { TaskPlan } from './task-plan.ts';

const TINY_MILLIS = 2;
/** How long a task may keep its followers from other slots. */
const PATIENCE = 10;
/** They wait in the worker's memory. */
const MAX_BYTES = 2 ** 18;

export function noteRunTime(stage: Stage, millis: number): void {
  stage.tinyInARow = millis < TINY_MILLIS ? stage.tinyInARow + 1 : 0;
}

/** Gives the slot followers for a task of the stage that it is about to be sent. */
export function addFollowers(state: State, slot: Slot, stage: Stage, first: TaskPlan): Order[] {
  const { open } = stage.queues;
  const count = Math.min(state.config.maxFollowers, stage.tinyInARow, Math.floor(open.size / state.slots.length));
  const orders: Order[] = [];
  for (let bytes = first.bodyLength; !first.involvesCache && orders.length < count && bytes < MAX_BYTES;) {
    const plan = new TaskPlan(state, open.peek()!, slot, true);
    // What a worker has cached may change with each task, so such a plan cannot be made ahead.
    if (plan.involvesCache || plan.missingShuffle) break;
    const { attempt, order } = prepare(state, slot, open.shift()!, plan, false);
    slot.followers.push(attempt);
    orders.push(order);
    bytes += plan.bodyLength;
  }
  return orders;
}

/** The slot's worker has gone on to the next follower. */
export function promoteFollower(state: State, slot: Slot): void {
  const attempt = slot.followers.shift()!;
  begin(state, attempt);
  if (attempt.cancelled) interrupt(state, attempt);
}

/** The slot's worker will start none of them. */
export function returnFollowers(state: State, slot: Slot): void {
  for (const attempt of slot.followers.splice(0)) {
    const { task } = attempt;
    unlist(attempt);
    // A cancelled one may have a successor already, with the next number.
    if (!attempt.cancelled) task.attempts--;
    retry(state, task);
    settleIfQuiet(state, task.stage.job);
  }
}

export function recallFollowers(state: State): void {
  for (const slot of state.slots) {
    const attempt = attemptOn(slot);
    if (!attempt || attempt.isRecalled || slot.followers.length === 0) continue;
    if (!attempt.cancelled && !state.reached(attempt.info.launchTime + PATIENCE)) continue;
    attempt.isRecalled = true;
    state.command({ type: 'recall', slot: slot.id });
  }
}
