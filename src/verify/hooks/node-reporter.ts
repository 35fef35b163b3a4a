import path from 'node:path';
import type { TestEvent } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';
import { record } from './record.js';

type Failure = Error & { failureType?: string };

const pathOf = (file?: string): string | undefined => (file?.startsWith('file:') ? fileURLToPath(file) : file);

function describe(error: Failure | undefined): string | undefined {
  const cause = error?.cause as Partial<Error> | string | undefined;
  return typeof cause === 'object' && cause?.stack ? `${cause.message}\n${cause.stack}` : error?.message;
}

module.exports = async function* report(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  const titles: string[] = [];
  for await (const { type, data } of events) {
    if (type === 'test:stderr' || type === 'test:stdout') yield data.message;
    if (type === 'test:diagnostic' && /^(Error|Warning)/.test(data.message)) yield `${data.message}\n`;
    if (type === 'test:start') titles[data.nesting] = data.name;
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const file = pathOf(data.file);
    const failure: Failure | undefined = type === 'test:fail' ? data.details.error : undefined;
    const error = describe(failure);
    if (error) yield `${data.name}: ${error}\n`;
    const isFile = data.nesting === 0 && path.resolve(data.name) === file;
    if (isFile || data.details.type === 'suite') {
      if (failure && failure.failureType !== 'subtestsFailed') record({ file, error });
    } else {
      const verdict = data.skip !== undefined || data.todo !== undefined ? 'skip' : failure ? 'fail' : 'pass';
      record({ file, name: [...titles.slice(0, data.nesting), data.name].join(' '), verdict, error });
    }
  }
};
