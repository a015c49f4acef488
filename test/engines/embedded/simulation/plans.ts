// Random plans over rows that are numbers, and what they should give.

import type { Code, PlanNode } from '../../../../src/plan/nodes.ts';
import type { Dice } from './dice.ts';

/** Joins its inputs and stamps each row with its id. With `partitions` it then deals them out, by value or at random. */
export interface Operator {
  readonly id: number;
  readonly partitions?: number;
  readonly isRandom?: boolean;
}

export const encode = (value: unknown): Uint8Array => Buffer.from(JSON.stringify(value));
export const decode = <T>(bytes: Uint8Array): T => JSON.parse(Buffer.from(bytes).toString());
export const stamp = (row: number, { id }: Operator) => (row * 31 + id) % 1_000_003;
export const range = (length: number) => Array.from({ length }, (_, index) => index);

export const site = { operation: 'test', location: 'job.ts:1' };
const codeOf = (operator: Operator): Code => ({ bytes: encode(operator), broadcasts: [] });

export function values(id: number, partitions: number): PlanNode {
  const blocks = range(partitions).map((partition) => [encode(range(3).map((row) => id * 100 + partition * 3 + row))]);
  return { kind: 'values', id, site, partitions, blocks };
}

export function pipeline(id: number, parent: PlanNode): PlanNode {
  return { kind: 'pipeline', id, site, partitions: parent.partitions, parent, code: codeOf({ id }) };
}

export function shuffle(id: number, parent: PlanNode, partitions: number, isRandom = false): PlanNode {
  return { kind: 'shuffle', id, site, partitions, parent, code: codeOf({ id, partitions, isRandom }) };
}

export function persist(id: number, parent: PlanNode, useMemory = true): PlanNode {
  const storage = { useMemory, useDisk: !useMemory, useOffHeap: false, replication: 1 };
  return { kind: 'persist', id, site, partitions: parent.partitions, parent, storage };
}

export function union(id: number, parents: PlanNode[]): PlanNode {
  return { kind: 'union', id, site, partitions: parents.reduce((sum, each) => sum + each.partitions, 0), parents };
}

function randomNode(dice: Dice, nodes: readonly PlanNode[], allowsRandom: boolean, width: number): PlanNode {
  const id = nodes.length;
  const parent = dice.chance(0.7) ? nodes[id - 1] : dice.pick(nodes);
  const other = dice.pick(nodes);
  const code = codeOf({ id });
  switch (
    dice.pick(['pipeline', 'shuffle', 'shuffle', 'persist', 'persist', 'union', 'zip', 'coalesce', 'cartesian'])
  ) {
    case 'shuffle':
      return shuffle(id, parent, dice.between(1, width), allowsRandom && dice.chance(0.5));
    case 'persist':
      return persist(id, parent, dice.chance(0.75));
    case 'union':
      return parent.partitions + other.partitions > 8 ? pipeline(id, parent) : union(id, [parent, other]);
    case 'zip': {
      const parents = [parent, dice.pick(nodes.filter((node) => node.partitions === parent.partitions))];
      return { kind: 'zip', id, site, partitions: parent.partitions, parents, code };
    }
    case 'coalesce':
      return { kind: 'coalesce', id, site, partitions: dice.between(1, parent.partitions), parent };
    case 'cartesian': {
      const partitions = parent.partitions * other.partitions;
      if (partitions > 8) return pipeline(id, parent);
      return { kind: 'cartesian', id, site, partitions, left: parent, right: other, code };
    }
    default:
      return pipeline(id, parent);
  }
}

/** Each node's id is its index, and later ones build on earlier ones. */
export function randomNodes(dice: Dice, allowsRandom: boolean, width: number): PlanNode[] {
  const nodes = [values(0, dice.between(1, width)), values(1, dice.between(1, width))];
  for (let more = dice.between(1, 7); more > 0; more--) nodes.push(randomNode(dice, nodes, allowsRandom, width));
  return nodes;
}

/** Every partition, computed directly. A random shuffle deals by value here, so after one only the whole is right. */
export function expected(node: PlanNode): number[][] {
  const stamped = (rows: number[]) => rows.map((row) => stamp(row, node));
  const each = (rows: (partition: number) => number[]) => range(node.partitions).map(rows);
  switch (node.kind) {
    case 'values':
      return node.blocks.map((blocks) => blocks.flatMap(decode<number[]>));
    case 'pipeline':
      return expected(node.parent).map(stamped);
    case 'persist':
      return expected(node.parent);
    case 'union':
      return node.parents.flatMap(expected);
    case 'shuffle': {
      const rows = stamped(expected(node.parent).flat());
      return each((partition) => rows.filter((row) => row % node.partitions === partition));
    }
    case 'zip': {
      const parents = node.parents.map(expected);
      return each((partition) => stamped(parents.flatMap((parent) => parent[partition])));
    }
    case 'cartesian': {
      const right = expected(node.right);
      return expected(node.left).flatMap((a) => right.map((b) => stamped([...a, ...b])));
    }
    case 'coalesce': {
      const parent = expected(node.parent);
      const edge = (partition: number) => Math.floor((partition * parent.length) / node.partitions);
      return each((partition) => parent.slice(edge(partition), edge(partition + 1)).flat());
    }
    case 'checkpoint':
      throw new Error('A checkpoint has no lineage');
  }
}
