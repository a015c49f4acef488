// The end of a fused loop that combines by key. Pairs are held back, so that their keys are looked up together, and so it
// must be sure that the job cannot change them meanwhile.

import { BATCH_KEYS, type KeyIndex } from '../../codec/key-index.ts';

/**
 * What may be done with a value that is an object. `copy`: it could as well have come through the shuffle, so a copy serves.
 * `own`: the job has never seen the pair. `use`: neither, so it is combined at once.
 */
export type ObjectValues = 'use' | 'copy' | 'own';

export interface CombineTable {
  readonly kind: 'combine';
  readonly f: (combined: never, value: never) => unknown;
  readonly create: (value: never) => unknown;
  readonly index: KeyIndex;
  readonly values: unknown[];
  readonly objectValues: ObjectValues;
  /** How many pairs may be held, at most `BATCH_KEYS`. */
  readonly holdLimit: number;
  /** Told of the records that were combined. It may empty the table. */
  took(count: number): void;
}

/** Memory is not watched while pairs are held. */
const MAX_HELD_TEXT = 256;
const MAX_COPIED_FIELDS = 8;
/** A smaller table stays in the CPU's cache, where a copy would cost more than it saves. */
const LARGE_TABLE_KEYS = 4096;

const isPlain = (v: string): string => `(typeof ${v} === 'string' || typeof ${v} === 'number')`;

const isSmall = (v: string): string =>
  `(typeof ${v} === 'number' || (typeof ${v} === 'string' ? ${v}.length <= ${MAX_HELD_TEXT} : typeof ${v} === 'boolean' || ${v} === null))`;

/** The copy is free where V8 then never makes the original. */
function copyTuple(from: string, to: string, check: (item: string) => string): string {
  const cases = [2, 3, 4].map((length) => {
    const items = Array.from({ length }, (_, i) => `${from}[${i}]`);
    return `if (${from}.length === ${length}) { if (${items.map(check).join(' && ')}) ${to} = [${items.join()}]; }`;
  });
  return `if (Array.isArray(${from})) { if (${from}.constructor === Array) { ${cases.join(' else ')} } }`;
}

export const BEFORE_COMBINING = `const heldKeys = new Array(${BATCH_KEYS}), heldValues = new Array(${BATCH_KEYS});
  const ownsPairs = sink.objectValues === 'own', copiesValues = sink.objectValues === 'copy';
  let held = 0;`;

export const combinePair = (pair: string): string => `
  const key = ${pair}[0], value = ${pair}[1];
  let fixedKey, fixedValue;
  if (ownsPairs || ${isSmall('value')}) fixedValue = value;
  else if (copiesValues && sink.values.length >= ${LARGE_TABLE_KEYS}) {
    ${copyTuple('value', 'fixedValue', isSmall)} else fixedValue = flatCopy(value);
  }
  if (fixedValue !== undefined) {
    if (ownsPairs || ${isPlain('key')}) fixedKey = key;
    else ${copyTuple('key', 'fixedKey', isPlain)}
  }
  if (fixedKey !== undefined) {
    heldKeys[held] = fixedKey; heldValues[held] = fixedValue;
    if (++held >= sink.holdLimit) { combineHeld(heldKeys, heldValues, held, sink); held = 0; }
  } else {
    if (held > 0) { combineHeld(heldKeys, heldValues, held, sink); held = 0; }
    const at = sink.index.add(key), values = sink.values;
    if (at < values.length) values[at] = f(values[at], value); else values.push(create(value));
    sink.took(1);
  }`;

export const AFTER_COMBINING = 'combineHeld(heldKeys, heldValues, held, sink);';

/** Compiled with each loop, so that V8 sees only that loop's types in them. */
export const COMBINING_HELPERS = `
  function combineHeld(keys, terms, count, table) {
    const { f, create, values } = table, indexes = table.index.addAll(keys, count);
    if (values.length >= ${LARGE_TABLE_KEYS} && typeof values[0] === 'object') warmObjects(values, indexes, count);
    for (let i = 0; i < count; i++) {
      const at = indexes[i];
      if (at < values.length) values[at] = f(values[at], terms[i]); else values.push(create(terms[i]));
    }
    table.took(count);
  }
  function warmObjects(values, indexes, count) {
    let read = 0;
    for (let i = 0; i < count; i++) if (indexes[i] < values.length && Array.isArray(values[indexes[i]])) read++;
    indexes[count] = read;
  }
  function flatCopy(value) {
    if (value === undefined || value.constructor !== Object || Object.getPrototypeOf(value) !== Object.prototype) return undefined;
    let fields = 0;
    for (const name in value) {
      const field = value[name];
      if (++fields > ${MAX_COPIED_FIELDS} || !${isSmall('field')}) return undefined;
    }
    return { ...value };
  }`;
