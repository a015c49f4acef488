// The ratios that the project aims for, worked out from one run's measurements.

import type { Measurement } from './measure.ts';

/** By row, then by contender. */
export type Results = Record<string, Record<string, Measurement>>;

export interface Ratio {
  readonly what: string;
  readonly value: number;
  /** Left out for a ratio that only explains another. */
  readonly goal?: { readonly bound: 'at least' | 'at most'; readonly target: number };
}

export const DATA_JOBS = ['word-count', 'top-three', 'sort', 'join', 'logistic'];

const geometricMean = (values: number[]): number => values.reduce((a, b) => a * b) ** (1 / values.length);
const atLeast = (what: string, value: number, target: number): Ratio => ({
  what,
  value,
  goal: { bound: 'at least', target },
});
const atMost = (what: string, value: number, target: number): Ratio => ({
  what,
  value,
  goal: { bound: 'at most', target },
});

/** Those for which everything was measured. */
export function ratiosOf(results: Results): Ratio[] {
  type Field = 'whole' | 'inside' | 'peakBytes';
  const figure = (row: string, who: string, field: Field): number => results[row]?.[who]?.[field] ?? NaN;
  const over = (row: string, a: string, b: string, field: Field = 'whole'): number =>
    figure(row, a, field) / figure(row, b, field);
  const each = (a: string, b: string, field?: Field): number[] => DATA_JOBS.map((row) => over(row, a, b, field));
  const growth = (field: Field): number => figure('spill-10', 'tsubmit', field) / figure('spill-1', 'tsubmit', field);
  const [us, onSpark, java] = ['tsubmit', 'tsubmit on Spark', 'Spark, Java'];
  return [
    atLeast('Five data jobs, mean: times faster than Java', geometricMean(each(java, us)), 5),
    atLeast('Five data jobs, mean: times faster than PySpark', geometricMean(each('PySpark', us)), 10),
    {
      what: 'The same with NumPy batches in logistic regression',
      value: geometricMean(
        DATA_JOBS.map((row) => over(row, row === 'logistic' ? 'PySpark, NumPy batches' : 'PySpark', us)),
      ),
    },
    atLeast('Five data jobs, worst: times faster than Java', Math.min(...each(java, us)), 3),
    atLeast('Five data jobs, worst: times faster than plain Node', Math.min(...each('plain Node', us)), 1),
    atMost("Five data jobs, worst: share of Java's peak memory", Math.max(...each(us, java, 'peakBytes')), 1),
    atLeast('Five data jobs, mean: two cores against one', geometricMean(each('tsubmit, one core', us)), 1.7),
    {
      what: 'The same for two separate one-core runs at once',
      value: 2 * geometricMean(each('tsubmit, one core', 'tsubmit, one core, twice at once')),
    },
    atMost("Word count: share of plain Node's time", over('word-count', us, 'plain Node'), 0.35),
    atMost('Word count: 1,500 partitions against 4', over('word-count', 'tsubmit, 1,500 partitions', us), 2),
    atMost('Trivial job: times `node -e 0`', over('trivial', us, 'node -e 0'), 6),
    atLeast('Trivial job: times faster than Java', over('trivial', java, us), 15),
    atLeast('2,000 tasks: times faster than Java', over('tasks', java, us), 10),
    atLeast('On Spark, word count, inside: times faster than Java', over('word-count', java, onSpark, 'inside'), 1),
    atLeast('On Spark, five jobs, inside: times faster than Java', geometricMean(each(java, onSpark, 'inside')), 1),
    atLeast(
      'On Spark, five jobs, inside: times faster than PySpark',
      geometricMean(each('PySpark', onSpark, 'inside')),
      2.5,
    ),
    atMost('Ten times the data in fixed memory: growth of time', growth('whole'), 13),
    atMost('Ten times the data in fixed memory: growth of peak memory', growth('peakBytes'), 1.25),
    atMost('First `show()`: times `node -e 0`', over('first-show', us, 'node -e 0'), 10),
    atMost('TPC-H: times plain DuckDB', over('tpch', us, 'plain DuckDB'), 1.3),
    atLeast("String UDF, inside: times faster than PySpark's Arrow UDF", over('udf', 'PySpark', us, 'inside'), 3),
    atLeast('Collect, inside: times faster than PySpark', over('collect', 'PySpark', us, 'inside'), 3),
  ].filter(({ value }) => !Number.isNaN(value));
}
