// Decides whether pairs must be shuffled to bring equal keys together, and where they go.

import { revive } from '../../closure/revive.ts';
import { serialize } from '../../closure/serialize.ts';
import { partitionerOf, type PartitionFunction } from '../../codec/partition.ts';
import { DEFAULT_PARALLELISM } from '../../conf/settings/submit.ts';
import type { CallSite } from '../../plan/nodes.ts';
import type { CombinerSpec } from '../../worker/operators/keyed.ts';
import { optionalFunction, optionalPartitions } from '../arguments.ts';
import { capture, codeFor, NO_ARGS, together, type Captured } from '../core/capture.ts';
import type { ContextCore } from '../core/context-core.ts';
import type { Lineage, Partitioner, Planned } from '../core/lineage.ts';
import type { Partitions } from '../types.ts';

/** The placement that a method was asked for. */
export interface Placement {
  readonly partitions: number | undefined;
  readonly args: Captured<{ partitionFunction?: PartitionFunction }>;
  /** Of the partition function, with the values that it captured. */
  readonly bytes: Uint8Array | undefined;
}

export function placement(
  core: ContextCore,
  site: CallSite,
  partitions: Partitions,
  f?: PartitionFunction | null,
): Placement {
  const partitionFunction = optionalFunction(site, f, 'the partition function');
  return {
    partitions: optionalPartitions(site, partitions),
    args: partitionFunction ? capture(core, { partitionFunction }, site.operation) : NO_ARGS,
    bytes: partitionFunction && serialize(partitionFunction, site.operation).bytes,
  };
}

function partitionerFor({ bytes }: Placement, partitions: number): Partitioner {
  return {
    identity: bytes ? Buffer.from(bytes).toString('latin1') : 'hash',
    partitionOf: async (key) => partitionerOf(partitions, bytes && ((await revive(bytes)) as PartitionFunction))(key),
  };
}

export function arePartitionedAlike([first, ...rest]: readonly Planned[]): boolean {
  const identity = first.partitioner?.identity;
  return (
    identity !== undefined &&
    rest.every((other) => other.partitioner?.identity === identity && other.node.partitions === first.node.partitions)
  );
}

/** PySpark's default: `spark.default.parallelism` if it is set, and else the partitions of all inputs together. */
export function defaultPartitions(core: ContextCore, inputs: readonly Planned[]): number {
  if (core.conf.has(DEFAULT_PARALLELISM.key)) return core.defaultParallelism;
  return Math.max(
    1,
    inputs.reduce((sum, { node }) => sum + node.partitions, 0),
  );
}

/** Whether equal keys already share a partition across the inputs, in a way that `wanted` allows. */
export function areGrouped(inputs: readonly Planned[], wanted: Placement): boolean {
  const { partitions } = inputs[0].node;
  if (!arePartitionedAlike(inputs) || (wanted.partitions ?? partitions) !== partitions) return false;
  return wanted.bytes === undefined || inputs[0].partitioner!.identity === partitionerFor(wanted, partitions).identity;
}

/**
 * Places the pairs exactly as wanted, with a shuffle unless they are there already. `input` tells a join's sides apart.
 * `table` is given by a caller that will put the pairs in a table by key.
 */
export function placed(
  parent: Planned,
  self: Lineage,
  wanted: Placement,
  partitions: number,
  input = 0,
  table?: Captured<{ combiner?: CombinerSpec }>,
): Planned {
  const partitioner = partitionerFor(wanted, partitions);
  if (parent.partitioner?.identity === partitioner.identity && parent.node.partitions === partitions) return parent;
  const { core, site } = self;
  const code = codeFor(
    'shuffleByKey',
    together(
      together(wanted.args, table ?? NO_ARGS),
      capture(core, { partitions, forTable: table !== undefined }, site.operation),
    ),
  );
  return {
    node: { kind: 'shuffle', id: self.shuffleId(input), site, partitions, parent: parent.node, code },
    partitioner,
    shuffled: true,
  };
}

export function partitionBy(
  source: Lineage,
  site: CallSite,
  partitions: Partitions,
  f?: PartitionFunction | null,
): Lineage {
  const wanted = placement(source.core, site, partitions, f);
  return source.derive(site, (parent, self) =>
    placed(parent, self, wanted, wanted.partitions ?? defaultPartitions(self.core, [parent])),
  );
}
