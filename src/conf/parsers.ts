import { TsubmitError } from '../common/errors.ts';
import type { Parser } from './setting.ts';

export const MIB = 1024 ** 2;
const UNITS = 'bkmgtp';
const MILLISECONDS = new Map(Object.entries({ us: 0.001, ms: 1, s: 1000, m: 6e4, min: 6e4, h: 36e5, d: 864e5 }));

/** Advice for what a shell would have removed, but a properties file keeps. */
export function strayMarks(text: string): string {
  if (/^["'\u201c\u2018].*["'\u201d\u2019]$/s.test(text))
    return ' The quotes are taken as part of the value: leave them out.';
  return /\s#/.test(text) ? ' A comment must be on a line of its own.' : '';
}

/** Refuses a value, naming where it was given and what is wanted there. */
export function badValue(text: string, where: string, wanted: string): never {
  throw new TsubmitError('BAD_VALUE', `${where}: ${JSON.stringify(text)} is not ${wanted}.${strayMarks(text)}`);
}

function bytesOf(text: string, bareUnit: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgtp])(?:i?b)?|(b))?$/.exec(text.trim().toLowerCase());
  return match ? Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(match[2] ?? match[3] ?? bareUnit)) : NaN;
}

/** An amount of memory, in bytes. A bare number is MiB. */
export const parseSize: Parser<number> = (text, where) => {
  const bytes = bytesOf(text, 'm');
  return Number.isFinite(bytes) ? bytes : badValue(text, where, 'a size. Write it like 512m, 1.5g or 2048 (MiB)');
};

/** A number of bytes, with an optional unit. */
export const parseBytes: Parser<number> = (text, where) => {
  const bytes = bytesOf(text, 'b');
  return Number.isFinite(bytes) ? bytes : badValue(text, where, 'a size. Write it like 64k, 128m or 4096 (bytes)');
};

/** A parser of whole numbers in a range. The default top is that of Spark's counts, a Java int. */
export const wholeNumber =
  (min: number, max: number = 2 ** 31 - 1): Parser<number> =>
  (text, where) => {
    const value = /^[+-]?\d+$/.test(text.trim()) ? Number(text) : NaN;
    if (value > max) badValue(text, where, `a whole number of at most ${max}`);
    return value >= min ? value : badValue(text, where, `a whole number of ${min} or more`);
  };

/** A whole number of 1 or more. */
export const parseCount: Parser<number> = wholeNumber(1);

export const parseBoolean: Parser<boolean> = (text, where) => {
  const word = text.trim().toLowerCase();
  return word === 'true' || (word !== 'false' && badValue(text, where, 'true or false'));
};

/** A parser of times, in milliseconds. Spark reads a bare number as seconds for some keys and milliseconds for others. */
export const durationIn =
  (bareUnit: 'ms' | 's'): Parser<number> =>
  (text, where) => {
    const match = /^(\d+(?:\.\d+)?) ?([a-z]+)?$/.exec(text.trim().toLowerCase());
    const time = Number(match?.[1]) * (MILLISECONDS.get(match?.[2] ?? bareUnit) ?? NaN);
    return Number.isFinite(time) ? time : badValue(text, where, 'a time. Write it like 500ms, 30s, 5min or 1h');
  };

/** A time, in milliseconds. A bare number is milliseconds. */
export const parseDuration: Parser<number> = durationIn('ms');

/** Any number that is not negative. */
export const parseNumber: Parser<number> = (text, where) => {
  const value = /^(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : badValue(text, where, 'a number of 0 or more');
};

export const parseFraction: Parser<number> = (text, where) => {
  const value = parseNumber(text, where);
  return value <= 1 ? value : badValue(text, where, 'a fraction from 0 to 1');
};

export const parseText: Parser<string> = (text) => text;

/** Comma-separated items, trimmed, without the empty ones. A comma inside a glob's braces stays. */
export const parseList: Parser<string[]> = (text) =>
  (text.match(/(?:\{[^{}]*\}|[^,])+/g) ?? []).flatMap((item) => item.trim() || []);

/** A parser of one of a few words, in any case. */
export const oneOf =
  <const T extends string>(...words: T[]): Parser<T> =>
  (text, where) =>
    words.find((word) => word.toLowerCase() === text.trim().toLowerCase()) ??
    badValue(text, where, words.length > 2 ? `one of ${words.join(', ')}` : words.join(' or '));

/** Bytes as a size that `parseSize` reads back, to one decimal: `1.5g`. */
export function formatSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))}${UNITS[power]}`;
}
