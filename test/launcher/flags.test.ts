import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { applyFlags, parseFlags } from '../../runtime/src/launcher/flags.js';
import { HELP } from '../../runtime/src/launcher/help.js';
import { ROOT } from '../support/project.js';

const parse = (line: string) => parseFlags(line.split(' '));

describe('parseFlags', () => {
  it.each([
    ['--timeout 2s --retries=3 -u', { timeout: 2000, retries: 3, updateSnapshots: true }],
    ['--bail', { bail: 1 }],
    ['--bail=3 --max-workers 50%', { bail: 3, maxWorkers: '50%' }],
    ['--coverage --no-coverage --ci=false', { collectCoverage: false, ci: false }],
    [
      '--reporter junit=a=b.xml --reporter=dot',
      { reporters: [{ name: 'junit', destination: 'a=b.xml' }, { name: 'dot' }] },
    ],
    ['--require a -r b --extension ts,tsx', { require: ['a', 'b'], extension: ['ts', 'tsx'] }],
  ])('reads %s', (line, settings) => {
    expect(parse(line).settings).toEqual(settings);
  });

  it('tells node’s flags and their values from files', () => {
    expect(parse('a.js --import tsx --use_strict b.js --bail c.js -- --d.js')).toMatchObject({
      positionals: ['a.js', 'b.js', 'c.js', '--d.js'],
      nodeArgs: ['--import=tsx', '--use_strict'],
    });
  });

  it('keeps any text as the pattern, and any words as the other runner’s command', () => {
    const property = fc.property(fc.string(), fc.array(fc.string()), (text, words) => {
      const flags = parseFlags(['-t', text, '--alongside', 'jest', ...words]);
      expect([flags.settings, flags.alongside]).toEqual([{ grep: text }, ['jest', ...words]]);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([
    ['--timeout soon', '--timeout needs a time such as 500 or 2s, not "soon".'],
    ['--shard 3/2', '--shard needs a part and a total'],
    ['--isolation thread', '--isolation needs one of process, none'],
    ['-t', '-t needs a value.'],
  ])('refuses %s', (line, message) => {
    expect(() => parse(line)).toThrow(message);
  });
});

describe('applyFlags', () => {
  const base = { version: 1, fromVersion: 11, rootDir: '/p' } as const;

  it('adds to lists, and after Mocha replaces the spec', () => {
    const config = { ...base, from: 'mocha' as const, spec: ['old'], require: ['a'], timeout: 1 };
    const applied = applyFlags(config, parse('new --require b --timeout 2'));
    expect(applied).toEqual({ ...config, spec: ['new'], require: ['a', 'b'], timeout: 2 });
  });

  it('reaches into projects', () => {
    const applied = applyFlags({ ...base, from: 'jest', projects: [{ timeout: 1 }] }, parse('filter --timeout 2'));
    expect(applied).toEqual({ ...base, from: 'jest', timeout: 2, projects: [{ timeout: 2 }] });
  });
});

it('has every flag and every key in the manual', () => {
  const text = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
  const manual = text('docs/configuration.md');
  const flags = HELP.match(/(?<=^ {2})--[\w-]+/gm);
  const keys = text('runtime/src/config/schema.ts').match(/(?<=^ {2})\w+(?=\??:)/gm);
  expect([...flags, ...keys].filter((name) => !new RegExp(`[\`.]${name}\\b`).test(manual))).toEqual([]);
});
