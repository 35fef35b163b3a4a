// Previews a small migration with the given script, and saves the code that V8 compiled on the way beside it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const SAMPLE = `const { cart } = require('./cart');

describe('cart', () => {
  beforeEach(() => {});

  it('adds', async () => {
    const send = jest.fn();
    expect(await cart.add({ id: 1 }, send)).toBe(1);
    expect(cart.items).toEqual(['a']);
    expect(() => cart.add()).toThrow('no item');
    expect(send).toHaveBeenCalledWith(1);
  });
});
`;

const filename = process.argv[2];
const script = new Script(fs.readFileSync(filename, 'utf8'), { filename });
const cli = {};
script.runInThisContext()(cli, createRequire(filename), pathToFileURL(filename).href);

const project = fs.mkdtempSync(path.join(os.tmpdir(), 'to-node-test-'));
fs.writeFileSync(
  path.join(project, 'package.json'),
  '{ "scripts": { "test": "jest" }, "devDependencies": { "jest": "30" } }',
);
fs.writeFileSync(path.join(project, 'cart.test.js'), SAMPLE);
for (const args of [['--help'], ['--dry-run', '--cwd', project]]) await cli.exports.main(args);
fs.rmSync(project, { recursive: true });
fs.writeFileSync(path.join(path.dirname(filename), 'cli.cache'), script.createCachedData());
