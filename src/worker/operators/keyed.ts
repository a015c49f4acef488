// Operators on pairs whose equal keys are already in one partition.

import { copierOf } from '../../codec/copy.ts';
import { keysEqual } from '../../codec/equal.ts';
import { Flow } from '../flow/flow.ts';
import { pairKey } from '../flow/shape-errors.ts';
import { combineAll } from '../tables/combine.ts';
import { hashJoin, type JoinKind } from '../tables/hash-join.ts';
import type { Combiner } from '../tables/spilling-table.ts';
import type { NoArgs, Operator } from './operator.ts';
import { concatenated } from './partitions.ts';

function append(values: unknown[], more: unknown[]): unknown[] {
  for (let i = 0; i < more.length; i++) values.push(more[i]);
  return values;
}

/** `combined` says that the values have been through `createCombiner` and `mergeValue` already. */
export const combine: Operator<{ combiner: CombinerSpec; combined: boolean }> = (
  input,
  { combiner: spec, combined },
  { task },
) => {
  const combiner = combinerOf(spec);
  const { mergeCombiners } = combiner;
  return input.derive(combineAll(input, combined ? { mergeValue: mergeCombiners, mergeCombiners } : combiner, task));
};

/** A combiner as the driver gives it: whole, or starting from a zero value, or one of ours. */
export type CombinerSpec = Combiner | (Combiner & { readonly zero: unknown }) | 'sum' | 'first';

const sum = (a: number, b: number): number => a + b;
const first = (a: unknown): unknown => a;

export function combinerOf(spec: CombinerSpec): Combiner {
  if (spec === 'sum') return { mergeValue: sum, mergeCombiners: sum };
  if (spec === 'first') return { mergeValue: first, mergeCombiners: first };
  if (!('zero' in spec)) return spec;
  const zero = copierOf(spec.zero as never);
  return { ...spec, createCombiner: (value) => spec.mergeValue(zero(), value) };
}

const GROUPING: Combiner = {
  createCombiner: (value) => [value],
  mergeValue(values: unknown[], value) {
    values.push(value);
    return values;
  },
  mergeCombiners: append,
};

export const group: Operator<NoArgs> = (input, _args, { task }) => input.derive(combineAll(input, GROUPING, task));

export const cogroup: Operator<NoArgs> = (_input, _args, { task, inputs }) => {
  const tagged = concatenated(inputs.map((input, side) => input.step('mapValues', (value) => [side, value])));
  const add = (groups: unknown[][], [side, value]: [number, unknown]): unknown[][] => {
    groups[side].push(value);
    return groups;
  };
  const grouping: Combiner = {
    createCombiner: (value) =>
      add(
        inputs.map(() => []),
        value,
      ),
    mergeValue: add,
    mergeCombiners: (a: unknown[][], b: unknown[][]) => a.map((values, side) => append(values, b[side])),
  };
  return tagged.derive(combineAll(tagged, grouping, task));
};

export const join: Operator<{ kind: JoinKind }> = (left, { kind }, { task, inputs }) =>
  Flow.of(inputs, hashJoin(left, inputs[1], kind, task));

export const withKey: Operator<{ key: unknown }> = (input, { key }) =>
  input.step('filter', (pair: unknown) => keysEqual(pairKey(pair), key));
