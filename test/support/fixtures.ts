// A fixture is fixtures/<transform>/<rule>.input.<ext> with its <rule>.output.<ext>. It is compared as text, and run:
// the input on the old runner and the output on node:test, with right code and, under BROKEN=1, with broken code.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { standaloneOptions, type TransformOptions } from '../../transforms/kit/options.js';
import { transformText, type Pass } from '../../transforms/kit/transform.js';
import { createTypeFacts } from '../../transforms/kit/type-facts.js';
import { makeProject, ran, ROOT, runJest, runMocha, runNodeTest, type Files } from './project.js';

export function transform(text: string, passes: Pass[], options: Partial<TransformOptions> = {}) {
  const file = options.path ?? path.join(ROOT, 'fixtures/example.test.js');
  const types = createTypeFacts(new Map([[file, text]]));
  return transformText(text, standaloneOptions(file, { node: '20.19.0', types, ...options }), passes);
}

/** Fixtures import this as `./subject.cjs`: it stands in for the code under test. */
const SUBJECT = 'exports.got = (right, wrong) => (process.env.BROKEN ? wrong : right);\n';
const TYPESCRIPT = { transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] } };

async function verdicts(runner: 'jest' | 'mocha' | 'node', files: Files, env: NodeJS.ProcessEnv, ui = 'bdd') {
  const cwd = makeProject({ ...files, 'subject.cjs': SUBJECT, 'jest.config.json': TYPESCRIPT });
  const names = Object.keys(files);
  const loader = names.some((name) => name.endsWith('.ts')) ? ['--require', 'tsx/cjs'] : [];
  if (runner === 'mocha') return runMocha(cwd, [...loader, '--exit', '--ui', ui, ...names], env);
  if (runner === 'node') return runNodeTest(cwd, [...loader, ...names], env);
  const isEsm = names.some((name) => name.endsWith('.mjs'));
  return runJest(cwd, [], { ...env, ...(isEsm && { NODE_OPTIONS: '--experimental-vm-modules' }) });
}

/** Declares the tests of one folder of fixtures. `vitest -u` writes the outputs. */
export function testFixtures(
  name: string,
  runner: 'jest' | 'mocha',
  passes: Pass[],
  options: Partial<TransformOptions> = {},
) {
  const folder = path.join(ROOT, 'fixtures', name);
  const inputs = fs.readdirSync(folder).filter((file) => file.includes('.input.'));
  const read = (file: string) => fs.readFileSync(path.join(folder, file), 'utf8');
  const migrate = (file: string) =>
    transform(read(file), passes, { hasTrait: () => false, ...options, path: path.join(folder, file) });
  const asTests = (text: (file: string) => string) =>
    Object.fromEntries(inputs.map((file) => [file.replace('.input.', '.test.'), text(file)]));

  describe(`fixtures/${name}`, () => {
    test.each(inputs)('%s gives its output, which a second run leaves alone', async (file) => {
      const { text, findings } = migrate(file);
      expect(findings.filter(({ kind }) => kind === 'blocked')).toEqual([]);
      await expect(text).toMatchFileSnapshot(path.join(folder, file.replace('.input.', '.output.')));
      expect(transform(text, passes, { hasTrait: () => false, ...options, path: path.join(folder, file) }).text).toBe(
        text,
      );
    });

    test.each([
      ['right', {}],
      ['broken', { BROKEN: '1' }],
    ])('keep their verdicts with %s code', async (world, env) => {
      const before = await verdicts(runner, asTests(read), env, options.config?.ui as string | undefined);
      const after = await verdicts(
        'node',
        asTests((file) => migrate(file).text),
        env,
      );
      expect(Object.values(before.verdicts), before.output).toContain(world === 'right' ? 'pass' : 'fail');
      expect(ran(after.verdicts), after.output).toEqual(ran(before.verdicts));
      expect(after.status === 0, after.output).toBe(before.status === 0);
    });
  });
}
