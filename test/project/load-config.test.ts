import path from 'node:path';
import { expect, it } from 'vitest';
import { isConfigFunction, loadConfig } from '../../src/project/load-config.js';
import { Tree } from '../../src/project/tree.js';
import { Refusal } from '../../src/refusal.js';
import { makeProject } from '../support/project.js';

function load(name, text, files = {}, options = {}) {
  return loadConfig(new Tree(), path.join(makeProject({ [name]: text, ...files }), name), options);
}

it('reads a literal without starting a process', async () => {
  const text =
    "import type { C } from 'x';\nconst c: C = { a: [1, -2, /x/i], 'b-c': `d` };\nexport default c satisfies C;";
  const { value } = await load('c.ts', text, {}, { env: { NODE_OPTIONS: '--no-such-flag' } });
  expect(value).toEqual({ a: [1, -2, /x/i], 'b-c': 'd' });
});

it.concurrent.each([
  ['c.js', 'module.exports = async () => ({ a: 1 + 1 }); setInterval(() => {}, 1000);', {}],
  ['c.cjs', 'const c = { a: 1 }; c.a = 2; module.exports = Promise.resolve(c);', {}],
  ['c.mjs', 'export default { a: await 2 };', {}],
  [
    'c.ts',
    "import { E } from './e.js'; export default { a: E.Two as number };",
    { 'e.ts': 'export enum E { Two = 2 }' },
  ],
  ['c.mts', "export default { a: import.meta.url.endsWith('c.mts') ? await 2 : 0 };", {}],
])('evaluates %s', async (name, text, files) => {
  expect((await load(name, text, files)).value).toEqual({ a: 2 });
});

it('marks functions and tells what else the module does', async () => {
  const text = `process.env.TZ = 'Asia/Tokyo';
    require('not-installed').quiet();
    module.exports = { f() {}, r: new RegExp('a'), from: process.env.FROM, at: require.resolve('absent') };`;
  const { value, ...rest } = await load('c.js', text, {}, { env: { FROM: 'script' } });
  expect(isConfigFunction(value.f)).toBe(true);
  expect(value).toMatchObject({ r: /a/, from: 'script', at: expect.stringMatching(/node_modules.absent$/) });
  expect(rest).toEqual({ sets: { TZ: 'Asia/Tokyo' }, sideEffectLines: [2], environmentLines: [3] });
});

it('uses a stand-in for a package that an ES module imports', async () => {
  const text = `import { two } from 'absent'; import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url); const __dirname = 0; export default { a: two + __dirname };`;
  expect((await load('c.mjs', text, {}, { standIns: { absent: 'exports.two = 2' } })).value).toEqual({ a: 2 });
});

it.concurrent.each([
  ["module.exports = { ...require('base') };", 'it needs base, which is not installed'],
  ["module.exports = { a: require('base').a };", 'it needs base, which is not installed'],
  ["throw new Error('no database');", 'no database'],
  ['process.exit(3);', 'it ended its process with status 3'],
  ['module.exports = {', 'Unexpected end of input'],
])('refuses %s', async (text, cause) => {
  const error = await load('c.js', text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Refusal);
  expect(error.message).toContain(`c.js cannot be read: ${cause}`);
});
