import fc from 'fast-check';

const text = fc.oneof(
  fc.string({ maxLength: 26, size: 'max' }),
  fc.string({ unit: 'binary', maxLength: 6 }),
  fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é', '\uffff', '😀', '\ud800'), maxLength: 20 }),
);

const number = fc.oneof(fc.integer({ min: -3, max: 300 }), fc.integer(), fc.double(), fc.constantFrom(-0, NaN));

const primitive = fc.oneof(text, number, fc.boolean(), fc.constant(null), fc.bigInt({ min: -9n, max: 2n ** 70n }));

/** Whatever can be a key. */
export const key = fc.letrec((tie) => ({
  key: fc.oneof(
    { depthSize: 'small' },
    primitive,
    fc.date({ noInvalidDate: true }),
    fc.uint8Array({ maxLength: 3 }),
    fc.array(tie('key'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('key'), { noNullPrototype: true }),
  ),
})).key;

/** Drawn from so few parts that many differ only in where an array or object ends. */
const nested = fc.letrec((tie) => ({
  item: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, -0, 1, 0.5, '', 'a', null, true),
    fc.array(tie('item'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('item')),
  ),
})).item;

/** Lists of one kind, which take the fast paths, and of mixed kinds. */
export const keyLists = fc.oneof(
  ...[
    text,
    number,
    fc.tuple(fc.constantFrom('a', 'b', 'ab'), number),
    fc.tuple(fc.nat(2), text),
    fc.array(primitive, { maxLength: 6 }),
    nested,
    key,
  ].map((item) => fc.array(item as fc.Arbitrary<unknown>, { maxLength: 200, size: 'max' })),
);
