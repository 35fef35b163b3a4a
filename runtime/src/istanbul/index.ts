// Counts statements and branches as Jest did, with the project's own Istanbul, so that a threshold keeps its meaning.
import fs from 'node:fs';
import path from 'node:path';
import { loadTool, type Job, type Output } from '../compile/job.js';
import { COUNTS_VARIABLE } from '../config/schema.js';
import { withoutMockFs } from '../register/mock-fs.js';

export { isIncluded } from '../launcher/coverage/included.js';

interface Visitor {
  enter(program: unknown): void;
  exit(program: unknown): void;
}

interface Library {
  programVisitor(types: unknown, file: string, options: object): Visitor;
  createInstrumenter(options: object): {
    instrumentSync(code: string, file: string, inputSourceMap?: object): string;
    lastSourceMap(): object;
  };
}

const INSTRUMENTER = 'istanbul-lib-instrument';

// Taken now, as a test may leave them mocked.
const { openSync, writeSync } = fs;
const { stringify } = JSON;

/** Babel counts while it compiles, so the counts are those of the source. */
export function babelPlugin(file: string, rootDir: string): (babel: { types: unknown }) => object {
  const { tool } = loadTool<Library>(INSTRUMENTER, rootDir);
  return ({ types }) => {
    const visitor = tool.programVisitor(types, file, {});
    const enter = (program: unknown): void => void visitor.enter(program);
    const exit = (program: unknown): void => void visitor.exit(program);
    return { visitor: { Program: { enter, exit } } };
  };
}

/** The counts are those of the compiled code. The report takes them back to the source, by the map. */
export function instrument({ file, esm }: Job, { code, map, inputs }: Output, rootDir: string): Output {
  const { tool, file: toolFile } = loadTool<Library>(INSTRUMENTER, rootDir);
  const parsed = (typeof map === 'string' ? JSON.parse(map) : map) as object | undefined;
  const instrumenter = tool.createInstrumenter({
    esModules: esm,
    autoWrap: !esm,
    compact: false,
    produceSourceMap: true,
    preserveComments: true,
  });
  const counting = instrumenter.instrumentSync(code, file, parsed && { ...parsed, sourceRoot: '', sources: [file] });
  return { code: counting, map: instrumenter.lastSourceMap(), inputs: inputs && [...inputs, toolFile] };
}

/** Leaves this process's counts where the launcher reads them. */
export function saveCountsAtExit(): void {
  const folder = process.env[COUNTS_VARIABLE];
  if (!folder) return;
  fs.mkdirSync(folder, { recursive: true });
  const counts = openSync(path.join(folder, `${process.pid}-${process.hrtime.bigint()}.json`), 'w');
  const save = (): number => writeSync(counts, stringify((globalThis as { __coverage__?: object }).__coverage__ ?? {}));
  process.on('exit', () => withoutMockFs(save));
}
