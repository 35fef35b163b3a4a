// V8's counts, in the form that NODE_V8_COVERAGE gives. That variable would also count, and write out, Node's own
// modules and every package, and reach the processes that a test starts, which Jest left out of its coverage.
import fs from 'node:fs';
import type { Profiler } from 'node:inspector';
import { findSourceMap } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { withRealIo } from '../modules/real-io.js';
import type { Job } from './job.js';

function sourceMapsOf(scripts: Profiler.ScriptCoverage[]): Record<string, unknown> {
  const maps: Record<string, unknown> = {};
  for (const { url } of scripts) {
    const map = findSourceMap(url) as { payload: object; lineLengths?: number[] } | undefined;
    if (map) maps[url] = { data: map.payload, lineLengths: map.lineLengths };
  }
  return maps;
}

/** Counts from now until the process exits. */
export function startCounting({ config, files }: Job, folder: string): void {
  const { Session } = require('node:inspector') as typeof import('node:inspector');
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  if (config.compilers) process.setSourceMapsEnabled(true);

  const runtime = pathToFileURL(__dirname + path.sep).href;
  // The project itself may lie inside a node_modules.
  const root = pathToFileURL(config.rootDir).href;
  const isInPackage = (url: string): boolean => url.replace(root, '').includes('/node_modules/');
  const tests = new Set(files.map((file) => pathToFileURL(file).href));
  const isProjects = ({ url }: Profiler.ScriptCoverage): boolean =>
    url.startsWith('file:') && !isInPackage(url) && !url.startsWith(runtime) && !tests.has(url);
  const target = path.join(folder, `coverage-${process.pid}-${Date.now()}-0.json`);
  const save = (scripts: Profiler.ScriptCoverage[]): void => {
    const result = scripts.filter(isProjects);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(target, JSON.stringify({ result, 'source-map-cache': sourceMapsOf(result) }));
  };
  process.on('exit', () => {
    // A session of the same thread answers at once.
    session.post('Profiler.takePreciseCoverage', (_, taken) => withRealIo(() => save(taken.result)));
  });
}
