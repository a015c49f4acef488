// The part of `KeyIndex` for short tuples and objects, such as ['Hunan', 9, 'ad3'], and strings of middle length. A slot is the
// whole key in seven words, then its index plus one. Comparing such a key on the heap would miss the CPU's cache for each item.

import { fieldSetOf, MAX_FIELD_SETS } from './field-sets.ts';
import { scramble } from './hash.ts';

export const WIDE_WORDS = 8;
/** The last word holds the index in a slot, and the hash in a key that is only packed. */
export const LAST = WIDE_WORDS - 1;
const MAX_ITEMS = 5;
/** The first word has six bits for each item: one of these, or one of the next three plus a length or a field set's id. */
const [INTEGER, DOUBLE, NULL, TRUE, FALSE] = [1, 2, 3, 4, 5];
const STRING = 8;
const FIELDS = 64 - MAX_FIELD_SETS;
const ARRAY = FIELDS - MAX_ITEMS;
const NOT_A_TUPLE = 1 << 30;
const ONLY_TEXT = 1 << 31;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Goes backwards, so that zeros at the end change nothing and may be left out. */
function spread(words: Int32Array, from: number, end: number): number {
  let hash = 0;
  for (let at = end - 1; at >= from; at--) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at], 0x9e3779b1);
  return scramble(hash) << 3;
}

/** Gives the next free word, or -1 for text that is too long or not Latin-1. */
function packText(text: string, packed: Int32Array, at: number, end: number): number {
  const { length } = text;
  if (length > (end - at) * 4) return -1;
  let bits = 0;
  let word = 0;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    bits |= unit;
    packed[at + (i >> 2)] = word = (word << 8) | unit;
  }
  return bits > 0xff ? -1 : at + ((length + 3) >> 2);
}

/** Adds an item's six bits to the first word, and says whether there was room. */
function note(code: number, packed: Int32Array, to: number): boolean {
  const shape = packed[to];
  packed[to] = (shape << 6) | code;
  return shape >>> (6 * (MAX_ITEMS - 1)) === 0;
}

/** These three write from `at` on, in the key that starts at `to`. They give the next free word, or -1 if it does not fit. */
function packItem(item: unknown, packed: Int32Array, to: number, at: number): number {
  const end = to + LAST;
  if (typeof item === 'string') return note(STRING + item.length, packed, to) ? packText(item, packed, at, end) : -1;
  if (typeof item === 'number') {
    if ((item | 0) === item) {
      if (at === end || !note(INTEGER, packed, to)) return -1;
      packed[at] = item;
      return at + 1;
    }
    if (at + 2 > end || Number.isNaN(item) || !note(DOUBLE, packed, to)) return -1;
    double[0] = item;
    packed[at] = halves[0];
    packed[at + 1] = halves[1];
    return at + 2;
  }
  if (item === null || typeof item === 'boolean')
    return note(item === null ? NULL : item ? TRUE : FALSE, packed, to) ? at : -1;
  return typeof item === 'object' ? packNested(item, packed, to, at) : -1;
}

function packItems(items: readonly unknown[], packed: Int32Array, to: number, at: number): number {
  for (let i = 0; i < items.length && at >= 0; i++) at = packItem(items[i], packed, to, at);
  return at;
}

/** An array or object counts as an item, and its own items follow it. */
function packNested(item: object, packed: Int32Array, to: number, at: number): number {
  if (Array.isArray(item))
    return item.length < MAX_ITEMS && note(ARRAY + item.length, packed, to) ? packItems(item, packed, to, at) : -1;
  const fields = fieldSetOf(item, MAX_ITEMS - 1);
  if (!fields || !note(FIELDS + fields.id, packed, to)) return -1;
  for (let i = 0; i < fields.names.length && at >= 0; i++)
    at = packItem((item as Record<string, unknown>)[fields.names[i]], packed, to, at);
  return at;
}

/** As `packItems` of a whole key. Text and integers, the usual items, are packed with no call and the first word in a register. */
function packTuple(items: readonly unknown[], packed: Int32Array, to: number): number {
  if (items.length > MAX_ITEMS) return -1;
  const end = to + LAST;
  let shape = 0;
  let at = to + 1;
  for (let i = 0; i < items.length && at >= 0; i++) {
    const item = items[i];
    if (typeof item === 'string') {
      shape = (shape << 6) | (STRING + item.length);
      at = packText(item, packed, at, end);
    } else if (typeof item === 'number' && (item | 0) === item && at < end) {
      shape = (shape << 6) | INTEGER;
      packed[at++] = item;
    } else {
      return packItems(items, packed, to, to + 1);
    }
  }
  packed[to] = shape;
  return at;
}

/** Writes the key and its hash at `to`, and says whether it fits a slot. */
export function packWide(key: unknown, packed: Int32Array, to: number): boolean {
  const end = to + LAST;
  let at = to + 1;
  packed[to] = 0;
  if (typeof key === 'string') {
    at = packText(key, packed, at, end);
    packed[to] = ONLY_TEXT | key.length;
  } else if (Array.isArray(key)) {
    at = packTuple(key, packed, to);
  } else {
    at = packItem(key, packed, to, at);
    packed[to] |= NOT_A_TUPLE;
  }
  if (at < 0) return false;
  packed[end] = spread(packed, to, at);
  while (at < end) packed[at++] = 0;
  return true;
}

export class WideSlots {
  #slots = new Int32Array(16 * WIDE_WORDS);
  #size = 0;

  /** Reads both ends of a hash's slot, which may lie in two lines of the CPU's cache. */
  touch(hash: number): number {
    const slots = this.#slots;
    const at = hash & (slots.length - 1);
    return slots[at] ^ slots[at + LAST];
  }

  /** The index of the key that is packed at `from`. A new key takes `fresh` as its index, or with -1 is not added. */
  locate(packed: Int32Array, from: number, fresh: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let at = packed[from + LAST] & mask;
    for (; slots[at + LAST] !== 0; at = (at + WIDE_WORDS) & mask) {
      const differing =
        (slots[at] ^ packed[from]) |
        (slots[at + 1] ^ packed[from + 1]) |
        (slots[at + 2] ^ packed[from + 2]) |
        (slots[at + 3] ^ packed[from + 3]) |
        (slots[at + 4] ^ packed[from + 4]) |
        (slots[at + 5] ^ packed[from + 5]) |
        (slots[at + 6] ^ packed[from + 6]);
      if (differing === 0) return slots[at + LAST] - 1;
    }
    if (fresh < 0) return fresh;
    for (let word = 0; word < LAST; word++) slots[at + word] = packed[from + word];
    slots[at + LAST] = fresh + 1;
    if (++this.#size * WIDE_WORDS * 1.6 > slots.length) this.#grow();
    return fresh;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(old.length * 2));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += WIDE_WORDS) {
      if (old[from + LAST] === 0) continue;
      let at = spread(old, from, from + LAST) & mask;
      while (slots[at + LAST] !== 0) at = (at + WIDE_WORDS) & mask;
      for (let word = 0; word < WIDE_WORDS; word++) slots[at + word] = old[from + word];
    }
  }
}
