import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../support/project.js';
import { afterJest, launch, native, read, takeLog } from './support.js';

const logging = (expression: string) => native(`it('logs', async () => log(${expression}));`);

async function logOf(cwd: string) {
  const { status, output } = await launch(cwd, ['--max-workers', '1']);
  expect(status, output).toBe(0);
  return takeLog(cwd);
}

describe.each([{}, { moduleMocks: true }])('installed packages, with %j', (config) => {
  it('are loaded anew after an edit, a nearer install or damage to the cache', async () => {
    const cwd = afterJest(config, {
      'node_modules/outer/index.js': `module.exports = 'a' + require('inner');`,
      'node_modules/inner/index.js': `module.exports = 'b';`,
      'a.test.js': logging(`require('outer')`),
      'b.test.js': logging(`require('outer')`),
    });
    const outer = path.join(cwd, 'node_modules/outer/index.js');
    fs.utimesSync(outer, 1000, 1000);
    expect(await logOf(cwd)).toEqual(['ab', 'ab']);

    fs.writeFileSync(outer, `module.exports = 'c' + require('inner');`);
    fs.utimesSync(outer, 1000, 1000);
    writeFiles(cwd, { 'node_modules/outer/node_modules/inner/index.js': `module.exports = 'd';` });
    expect(await logOf(cwd)).toEqual(['cd', 'cd']);

    const cache = path.join(cwd, 'node_modules/.cache/to-node-test');
    const entries = fs.readdirSync(cache, { recursive: true, withFileTypes: true }).filter((each) => each.isFile());
    expect(entries).not.toEqual([]);
    for (const { parentPath, name } of entries) fs.truncateSync(path.join(parentPath, name), 20);
    expect(await logOf(cwd)).toEqual(['cd', 'cd']);
  });
});

it('leaves import(), ES modules and the hooks that a test adds to Node', async () => {
  const test = native(`it('logs', async () => {
    log(await require('importing')());
    require('module-type');
    const { '.js': next } = require.extensions;
    require.extensions['.js'] = (module, file) => {
      const { _compile } = module;
      module._compile = (code, name) => _compile.call(module, code.replace('plain', 'hooked'), name);
      next(module, file);
    };
    log(globalThis.seen + ' ' + require('hookable'));
  });`);
  const cwd = afterJest(
    {},
    {
      'node_modules/importing/index.js': `module.exports = async () => typeof (await import('node:os')).EOL;`,
      'node_modules/module-type/package.json': { type: 'module' },
      'node_modules/module-type/index.js': `globalThis.seen = typeof module;`,
      'node_modules/hookable/index.js': `module.exports = 'plain';`,
      'a.test.js': test,
      'b.test.js': test,
    },
  );
  expect(await logOf(cwd)).toEqual(['string', 'undefined hooked', 'string', 'undefined hooked']);
});

it('counts blocks across test files for c8, and like Jest nothing of a process that a test starts', async () => {
  const cwd = afterJest(
    { collectCoverage: true, coverage: { provider: 'c8', reporters: ['lcovonly'] } },
    {
      'sign.js': `module.exports = (n) => {\n  if (n > 0) {\n    return 1;\n  }\n  if (n < 0) {\n    return -1;\n  }\n  return 0;\n};\n`,
      'a.test.js': logging(`require('./sign.js')(1)`),
      'b.test.js': logging(`require('./sign.js')(-1)`),
      'c.test.js': logging(
        `require('node:child_process').execFileSync(process.execPath, ['-p', 'require("./sign.js")(0)'])`,
      ),
    },
  );
  await logOf(cwd);
  expect(read(cwd, 'coverage/lcov.info').match(/^DA:[368],\d+/gm)).toEqual(['DA:3,1', 'DA:6,1', 'DA:8,0']);
});
