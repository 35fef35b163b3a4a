// The project's SWC, called as @swc/jest calls it.
import fs from 'node:fs';
import path from 'node:path';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser/lib/esm/main.js';
import { foldersUp, readText } from './files.js';
import { loadTool, type Compile, type Setup } from './job.js';

interface SwcOptions {
  env?: object;
  module?: object;
  experimental?: object;
  jsc?: { target?: string; baseUrl?: string };
}

interface Swc {
  transformSync(source: string, options: object): { code: string; map?: string };
}

function readSwcrc(file: string): SwcOptions {
  if (!fs.existsSync(file)) return {};
  const errors: ParseError[] = [];
  const options = parse(readText(file), errors, { allowTrailingComma: true }) as SwcOptions;
  if (errors[0]) throw new Error(`${file} cannot be read: ${printParseErrorCode(errors[0].error)}.`);
  return options;
}

export function swc({ rootDir, options: inline, envName }: Setup): Compile {
  const { tool, file: toolFile } = loadTool<Swc>('@swc/core', rootDir);
  const candidates = foldersUp(rootDir).map((folder) => path.join(folder, '.swcrc'));
  const swcrc = candidates.find((each) => fs.existsSync(each)) ?? path.join(rootDir, '.swcrc');
  const options: SwcOptions = Object.keys(inline).length > 0 ? { ...inline } : readSwcrc(swcrc);
  delete options.experimental;
  const jsc = { ...options.jsc };
  // The newest target that every SWC knows. It keeps all the syntax of later ones that changes behaviour.
  if (!options.env) jsc.target ??= 'es2022';
  if (jsc.baseUrl)
    jsc.baseUrl = path.resolve(Object.keys(inline).length > 0 ? rootDir : path.dirname(swcrc), jsc.baseUrl);

  return ({ file, source, esm }) => {
    const module = { ...options.module, type: esm ? 'es6' : 'commonjs' };
    const { code, map } = tool.transformSync(source, {
      cwd: rootDir,
      envName,
      ...options,
      jsc,
      module,
      sourceMaps: true,
      filename: file,
    });
    // SWC also looks for a .swcrc by itself.
    const nearer = foldersUp(path.dirname(file)).map((folder) => path.join(folder, '.swcrc'));
    return { code, map, inputs: [toolFile, swcrc, ...nearer] };
  };
}
