// npm run bench -- [group...] [--project folder[#script][=migrated]]...
import os from 'node:os';
import { parseArgs } from 'node:util';
import setUp from '../support/build.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { project: { type: 'string', multiple: true, default: [] } },
});
const cleanUp = setUp();
try {
  const { scaling, startUp, throughput } = await import('./codemod.js');
  const { generated, projects, runtime } = await import('./suites.js');
  const groups = {
    projects: () => projects(values.project),
    generated,
    runtime,
    throughput,
    scaling,
    'start-up': startUp,
  };
  const unknown = positionals.find((name) => !(name in groups));
  if (unknown) throw new Error(`There is no group "${unknown}". The groups: ${Object.keys(groups).join(', ')}.`);

  console.log(
    `Node ${process.versions.node}, ${os.type()}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}\n`,
  );
  console.log('| What | Measured | Target | |\n|---|---|---|---|');
  for (const name of positionals.length > 0 ? positionals : Object.keys(groups)) {
    for (const { what, measured, target, isMet } of groups[name]()) {
      console.log(`| ${what} | ${measured} | ${target} | ${isMet === undefined ? '' : isMet ? 'met' : '**missed**'} |`);
    }
  }
} finally {
  cleanUp();
}
