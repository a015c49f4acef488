// Everything keyed is one of two things: combining the values of one RDD, or bringing several together.

import type { PartitionFunction } from '../../codec/partition.ts';
import type { CallSite, Code } from '../../plan/nodes.ts';
import type { CombinerSpec } from '../../worker/operators/keyed.ts';
import type { JoinKind } from '../../worker/tables/hash-join.ts';
import { syncFunction } from '../arguments.ts';
import { capture, codeFor, NO_ARGS, together } from '../core/capture.ts';
import { deriveFromAll, type Lineage } from '../core/lineage.ts';
import type { Partitions } from '../types.ts';
import { areGrouped, defaultPartitions, placed, placement } from './partitioning.ts';

export function combineByKey(
  source: Lineage,
  site: CallSite,
  spec: CombinerSpec,
  partitions?: Partitions,
  f?: PartitionFunction | null,
): Lineage {
  const { core } = source;
  if (typeof spec === 'object') {
    for (const name of ['createCombiner', 'mergeValue', 'mergeCombiners'] as const)
      if (name in spec) syncFunction(site, spec[name]);
  }
  const combiner = capture(core, { combiner: spec }, site.operation);
  const wanted = placement(core, site, partitions, f);
  return source.derive(site, (input, self) => {
    const grouped = areGrouped([input], wanted)
      ? input
      : placed(input, self, wanted, wanted.partitions ?? defaultPartitions(core, [input]), 0, combiner);
    const code = codeFor('combine', together(combiner, capture(core, { combined: grouped !== input }, site.operation)));
    const parent = grouped.node;
    return { ...grouped, node: { kind: 'pipeline', id: self.id, site, partitions: parent.partitions, parent, code } };
  });
}

/** Runs `code` over the sources' pairs, with equal keys in one partition. */
function coLocated(
  sources: readonly Lineage[],
  site: CallSite,
  code: Code,
  partitions: Partitions,
  f?: PartitionFunction | null,
): Lineage {
  const wanted = placement(sources[0].core, site, partitions, f);
  return deriveFromAll(sources, site, (inputs, self) => {
    const count = wanted.partitions ?? defaultPartitions(self.core, inputs);
    const sides = areGrouped(inputs, wanted)
      ? inputs
      : inputs.map((input, i) => placed(input, self, wanted, count, i, NO_ARGS));
    const parents = sides.map(({ node }) => node);
    const common = { id: self.id, site, partitions: parents[0].partitions, code };
    const node =
      parents.length === 1
        ? ({ kind: 'pipeline', ...common, parent: parents[0] } as const)
        : ({ kind: 'zip', ...common, parents } as const);
    return { node, partitioner: sides[0].partitioner, shuffled: true };
  });
}

export function groupByKey(
  source: Lineage,
  site: CallSite,
  partitions: Partitions,
  f?: PartitionFunction | null,
): Lineage {
  return coLocated([source], site, codeFor('group', NO_ARGS), partitions, f);
}

export function cogroup(sources: readonly Lineage[], site: CallSite, partitions?: Partitions): Lineage {
  return coLocated(sources, site, codeFor('cogroup', NO_ARGS), partitions);
}

export function join(left: Lineage, right: Lineage, site: CallSite, kind: JoinKind, partitions?: Partitions): Lineage {
  return coLocated([left, right], site, codeFor('join', capture(left.core, { kind }, site.operation)), partitions);
}

const asKeys = (source: Lineage, site: CallSite): Lineage => source.pipe(site, 'asKeys', {});
const keysOf = (source: Lineage, site: CallSite): Lineage => source.pipe(site, 'keys', {});
const distinctKeys = (source: Lineage, site: CallSite, partitions?: Partitions): Lineage =>
  combineByKey(asKeys(source, site), site, 'first', partitions);

export function distinct(source: Lineage, site: CallSite, partitions: Partitions): Lineage {
  return keysOf(distinctKeys(source, site, partitions), site);
}

export function intersection(left: Lineage, right: Lineage, site: CallSite): Lineage {
  const shared = join(asKeys(left, site), asKeys(right, site), site, 'semi');
  return keysOf(combineByKey(shared, site, 'first'), site);
}

export function subtract(left: Lineage, right: Lineage, site: CallSite, partitions: Partitions): Lineage {
  return keysOf(join(asKeys(left, site), asKeys(right, site), site, 'anti', partitions), site);
}
