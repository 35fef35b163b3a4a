// Starts the project's Jest with reporting flags that its tests cannot see in process.argv.
import { createRequire } from 'node:module';
import path from 'node:path';
import { onlyFiles } from './record.js';

const load = createRequire(path.resolve('package.json'));
const jest = load('jest') as { run(args: string[]): Promise<void>; getVersion(): string };
const args = process.argv.slice(2);
const beside = (name: string): string => path.join(__dirname, `${name}.cjs`);
process.argv.splice(1, 1, path.join(path.dirname(load.resolve('jest/package.json')), 'bin/jest.js'));
process.env.NODE_ENV ??= 'test';
process.env.TO_NODE_TEST_JEST = jest.getVersion();

const subset = onlyFiles ? [`--filter=${beside('jest-filter')}`, '--coverageThreshold={}'] : [];
void jest.run([
  ...args,
  '--ci',
  '--bail=0',
  `--reporters=${beside('jest-reporter')}`,
  '--reporters=default',
  ...subset,
]);
