// A loop that replaces `.each` must give the titles and the arguments that Jest gives.
import fc from 'fast-check';
import { bind } from 'jest-each';
import { bind as bind29 } from 'jest-each-29';
import { expect, test } from 'vitest';
import { pass } from '../../transforms/jest/index.js';
import { transform } from '../support/fixtures.js';

const NUMBERS = ['0', '7', '-3', '-0', '1.5', '1e21', 'NaN'];
const STRINGS = ['a', 'b c', '', '%s', '100%', '$&', '$b', '"', '\\', '`', '\n'].map((text) => JSON.stringify(text));
const OTHERS = ['true', 'null', 'undefined', '1n', '[1, "x"]', '{ a: "%d" }', '{ a: 1 }', '[undefined]', '/a/'];
const column = fc
  .constantFrom(NUMBERS, STRINGS, OTHERS, [...NUMBERS, ...STRINGS])
  .chain((cells) => fc.array(fc.constantFrom(...cells), { minLength: 2, maxLength: 2 }));
const titleOf = (...pieces: string[]) =>
  fc
    .array(fc.constantFrom(' ', 'x', '`', '{', '.', ...pieces), { minLength: 1, maxLength: 4 })
    .map((parts) => JSON.stringify(parts.join('')));
const printf = titleOf('%s', '%s', '%d', '%i', '%f', '%j', '%p', '%o', '%c', '%%', '%', '%#', '%$', '$', '$a');
const variables = titleOf('$a', '$a ', '$b ', '$a.a', '$ab', '$#', '$', '%%', '%s');

const SHAPES = {
  lists: [
    printf,
    (title, a, b) => `it.each([[${a[0]}, ${b[0]}], [${a[1]}, ${b[1]}]])(${title}, (a, b) => { seen(a, b); });`,
  ],
  items: [printf, (title, a) => `it.each([${a}])(${title}, (a) => { seen(a); });`],
  objects: [
    variables,
    (title, a, b) =>
      `it.each([{ a: ${a[0]}, b: ${b[0]} }, { b: ${b[1]}, a: ${a[1]} }])(${title}, (row) => { seen(row); });`,
  ],
  templates: [
    variables,
    (title, a, b) =>
      `it.each\`\n a | b\n \${${a[0]}} | \${${b[0]}}\n \${${a[1]}} | \${${b[1]}}\n\`(${title}, ({ a, b }) => { seen(a, b); });`,
  ],
} as const;

function declared(text, each?) {
  const log: unknown[] = [];
  const it = (title, body) => (log.push(title), body());
  const seen = (...args) => log.push(args);
  if (each) new Function('it', 'seen', text)({ each: each(it) }, seen);
  else new Function('require', 'seen', text)(() => ({ it }), seen);
  return log;
}

test.each(Object.keys(SHAPES))('a loop over %s declares what .each did', (shape) => {
  const [titles, write] = SHAPES[shape];
  let loopsWithValues = 0;
  const property = fc.property(titles, column, column, (title, a, b) => {
    const input = write(title, a, b);
    const { text, findings } = transform(input, [pass], { types: undefined });
    if (findings.some(({ kind }) => kind === 'runtime')) return;
    if (!text.includes(`it(${title},`)) loopsWithValues++;
    for (const each of [bind, bind29]) expect(declared(text), text).toEqual(declared(input, each));
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) });
  expect(loopsWithValues).toBeGreaterThan(10);
});
