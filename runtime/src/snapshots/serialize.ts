import { createRequire } from 'node:module';
import path from 'node:path';
import type { NewPlugin, Plugin, PrettyFormatOptions } from 'pretty-format';
import { getConfig } from '../config/index.js';
import { asJestMock, type MockRecord } from '../expect/node-mocks.js';
import { lazily, type TestFile } from '../lifecycle/index.js';

/** The printer of the Jest version that wrote the snapshots. */
const { format, plugins }: typeof import('pretty-format') =
  getConfig().fromVersion < 30 ? require('pretty-format-29') : require('pretty-format');

const mockPlugin: NewPlugin = {
  test: (value) => !!(asJestMock(value) as Partial<MockRecord> | undefined)?._isMockFunction,
  serialize(value, config, indentation, depth, refs, printer) {
    const record = asJestMock(value) as MockRecord;
    const name = record.getMockName();
    const label = name === 'jest.fn()' ? '[MockFunction]' : `[MockFunction ${name}]`;
    if (record.mock.calls.length === 0) return label;
    const inner = indentation + config.indent;
    const [calls, results] = (['calls', 'results'] as const).map(
      (key) => `${config.spacingOuter}${inner}"${key}": ${printer(record.mock[key], config, inner, depth, refs)}`,
    );
    const fields = config.min ? `${calls}, ${results}` : `${calls},${results},`;
    return `${label} {${fields}${config.spacingOuter}${indentation}}`;
  },
};

const BUILT_IN = [
  plugins.ReactTestComponent,
  plugins.ReactElement,
  plugins.DOMElement,
  plugins.DOMCollection,
  plugins.Immutable,
  mockPlugin,
  plugins.AsymmetricMatcher,
];

const configuredSerializers = lazily((): Plugin[] => {
  const { rootDir, snapshotSerializers = [] } = getConfig();
  const load = createRequire(path.join(rootDir, 'package.json'));
  return snapshotSerializers.map((name) => {
    const loaded = load(name.replace('<rootDir>', rootDir)) as Plugin & { default?: Plugin };
    return loaded.default?.test ? loaded.default : loaded;
  });
});

function formatOptions(): PrettyFormatOptions {
  const { fromVersion, snapshotFormat } = getConfig();
  // Jest 29 dropped the `Object` and `Array` labels and the backslashes in strings.
  const isOld = fromVersion < 29;
  return {
    escapeRegex: true,
    printFunctionName: false,
    escapeString: isOld,
    printBasicPrototype: isOld,
    ...snapshotFormat,
  };
}

export const withUnixLineEnds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** A value as it is stored: text of several lines starts and ends on a line of its own. */
export function serialize(value: unknown, file: TestFile): string {
  const all = [...(file.serializers as Plugin[]), ...configuredSerializers(), ...BUILT_IN];
  const text = withUnixLineEnds(format(value, { plugins: all, ...formatOptions() }));
  return text.includes('\n') ? `\n${text}\n` : text;
}
