import { anyArray } from './any-array.ts';
import { RadixSorter } from './radix.ts';
import { KeySorter, numberDigit } from './sort.ts';

const PREFIX_LENGTH = 8;
const FIRST_ROOM = 256;

function doubled(digits: Uint32Array): Uint32Array<ArrayBuffer> {
  const larger = new Uint32Array(digits.length * 2);
  larger.set(digits);
  return larger;
}

/**
 * The keys of a sort, as they come. While they are all numbers, or all text that starts in Latin-1, the first 64 bits of
 * each are noted at once: by the time of the sort, reading a key would be a wait for memory.
 */
export class SortKeys {
  readonly #keys = anyArray();
  #high = new Uint32Array(FIRST_ROOM);
  #low = new Uint32Array(FIRST_ROOM);
  #numbers = 0;
  #texts = 0;

  constructor() {
    // V8 takes a field for constant until it changes, and would then drop the code that reads it.
    this.#clear();
  }

  add(key: unknown): void {
    const at = this.#keys.push(key) - 1;
    if (at !== this.#numbers && at !== this.#texts) return;
    if (at === this.#high.length) {
      this.#high = doubled(this.#high);
      this.#low = doubled(this.#low);
    }
    if (typeof key === 'string') {
      let high = 0;
      let low = 0;
      let bits = 0;
      for (let i = 0; i < PREFIX_LENGTH; i++) {
        const unit = i < key.length ? key.charCodeAt(i) : 0;
        bits |= unit;
        high = (high << 8) | (low >>> 24);
        low = (low << 8) | unit;
      }
      this.#high[at] = high;
      this.#low[at] = low;
      if (bits <= 0xff) this.#texts++;
    } else if (typeof key === 'number') {
      this.#high[at] = numberDigit(key, 1);
      this.#low[at] = numberDigit(key, 0);
      this.#numbers++;
    }
  }

  /** The keys' indexes in the order of `compareKeys`. Equal keys keep their order, descending too. Leaves this empty. */
  takeOrder(ascending: boolean): Uint32Array {
    const keys = this.#keys;
    const radix = new RadixSorter(keys.length);
    const sorter = new KeySorter(radix, ascending);
    if (this.#numbers === keys.length) this.#sortByPrefix(radix, ascending);
    else if (this.#texts !== keys.length) sorter.sort(keys, 0, keys.length);
    else {
      this.#sortByPrefix(radix, ascending);
      this.#forEachTie(radix, (start, end) => sorter.strings(keys as string[], start, end, PREFIX_LENGTH));
    }
    this.#clear();
    return radix.order;
  }

  #clear(): void {
    this.#keys.length = this.#numbers = this.#texts = 0;
    this.#high = new Uint32Array(FIRST_ROOM);
    this.#low = new Uint32Array(FIRST_ROOM);
  }

  #sortByPrefix(radix: RadixSorter, ascending: boolean): void {
    for (const digits of [this.#low, this.#high]) {
      gather(digits, radix, ascending ? 0 : -1);
      radix.sort(0, radix.order.length);
    }
  }

  #forEachTie({ order, digits }: RadixSorter, visit: (start: number, end: number) => void): void {
    const low = this.#low;
    for (let start = 0, end = 0; start < order.length; start = end) {
      do end++;
      while (end < order.length && digits[end] === digits[start] && low[order[end]] === low[order[start]]);
      if (end - start > 1) visit(start, end);
    }
  }
}

function gather(source: Uint32Array, { order, digits }: RadixSorter, flip: number): void {
  for (let i = 0; i < order.length; i++) digits[i] = source[order[i]] ^ flip;
}
