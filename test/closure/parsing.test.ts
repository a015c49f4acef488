import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitter, toNumber } from '../../src/closure/parsing.ts';
import { runJob } from '../support/tsubmit.ts';

test('toNumber is Number', () => {
  const nearlyNumbers = fc.string({ unit: fc.constantFrom(...'00123456789..-+e x/:'), maxLength: 18, size: 'max' });
  const decimals = fc.stringMatching(/^-?\d{0,15}\.?\d{0,8}$/);
  fc.assert(
    fc.property(fc.oneof(nearlyNumbers, decimals, fc.constantFrom('-0', '.', '-', null, 7n)), (value) =>
      Object.is(toNumber(value), Number(value)),
    ),
    { seed: 1, numRuns: 20_000 },
  );
});

test("a splitter's split is the string's", () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...'a,,中😀') }),
      fc.constantFrom<unknown>(',', '中', '\ud83d', ',,', 'a,', '', /(a)|,/, undefined, null),
      (text, at) => {
        expect((splitter(text) as string).split(at as string)).toEqual(text.split(at as string));
      },
    ),
    { seed: 2, numRuns: 1000 },
  );
});

test('what has no split is named as the job wrote it', async () => {
  const { stdout } = await runJob(
    `const separator = ',';
    const split = sc.parallelize([{ id: 1 }]).map((row) => row.id.split(separator));
    console.log(await split.collect().catch((error) => error.message));`,
    ['--master', 'local[1]'],
  );
  expect(stdout).toContain('row.id.split is not a function');
});
