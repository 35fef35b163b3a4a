// Writes [full name, verdict] per test to TEST_RESULTS, and prints each failure for whoever debugs it.
import { openSync, writeSync } from 'node:fs';
import { inspect } from 'node:util';

const results = openSync(process.env.TEST_RESULTS, 'a');

export default async function* report(events) {
  const titles = [];
  for await (const { type, data } of events) {
    if (type === 'test:stderr' || type === 'test:stdout') yield data.message;
    if (type === 'test:start') titles[data.nesting] = data.name;
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const name = [...titles.slice(0, data.nesting), data.name].join(' ');
    const { error } = data.details;
    if (error) yield `${name}: ${error.cause?.stack ?? inspect(error.cause ?? error.message)}\n`;
    if (data.details.type === 'suite') continue;
    const skipped = data.skip !== undefined || data.todo !== undefined;
    writeSync(results, `${JSON.stringify([name, skipped ? 'skip' : type.slice('test:'.length)])}\n`);
  }
}
