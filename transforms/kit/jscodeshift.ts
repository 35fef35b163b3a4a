import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import type { Transform } from 'jscodeshift';
import { standaloneOptions } from './options.js';
import { transformText, type Pass } from './transform.js';
import { createTypeFacts, nearestFile } from './type-facts.js';

export function moduleTypeOf(file: string): 'module' | 'commonjs' {
  const manifest = nearestFile(path.dirname(file), 'package.json');
  return manifest && /"type"\s*:\s*"module"/.test(fs.readFileSync(manifest, 'utf8')) ? 'module' : 'commonjs';
}

/** Wraps passes as a jscodeshift transform that takes `--exact`, `--node=<version>` and `--ui=<interface>`. */
export function asTransform(...passes: Pass[]): Transform {
  return ({ path: given, source }, api, flags) => {
    const file = path.resolve(given);
    // jscodeshift reads and writes UTF-8, which would replace every other byte.
    if (source.includes('\uFFFD') && fs.existsSync(file) && !isUtf8(fs.readFileSync(file))) {
      api.report('it is not UTF-8, which jscodeshift cannot write back: migrate it with to-node-test itself');
      return undefined;
    }
    const options = standaloneOptions(file, {
      exact: Boolean(flags.exact),
      node: String(flags.node ?? process.versions.node),
      moduleType: moduleTypeOf(file),
      config: { ui: flags.ui },
      types: createTypeFacts(new Map([[file, source]])),
    });
    const { text, findings } = transformText(source, options, passes);
    for (const { kind, line, reason } of findings) if (kind !== 'runtime') api.report(`line ${line}: ${reason}`);
    return findings.some(({ kind }) => kind === 'blocked') ? undefined : text;
  };
}
