// Gives a test file the environment that it or the configuration asks for.
import fs from 'node:fs';
import type { ResolvedConfig } from '../config/schema.js';
import { environmentOf, type FileEnvironment } from './docblock.js';
import { installJsdom } from './jsdom.js';

export { environmentOf, type FileEnvironment } from './docblock.js';

const modules = (): typeof import('../modules/index.js') =>
  require('../modules/index.js') as typeof import('../modules/index.js');

function readEnvironment(config: ResolvedConfig, testFile: string | undefined): FileEnvironment {
  try {
    return environmentOf(config, testFile && fs.existsSync(testFile) ? fs.readFileSync(testFile, 'utf8') : '');
  } catch (cause) {
    throw new Error(`${testFile}: ${(cause as Error).message}`, { cause });
  }
}

let isInstalled = false;

export function installEnvironment(config: ResolvedConfig, testFile: string | undefined): void {
  const { name, options } = readEnvironment(config, testFile);
  if (name !== 'node' && name !== 'jsdom') {
    throw new Error(`${testFile} asks for the environment "${name}". There are only "node" and "jsdom".`);
  }
  const { customExportConditions: conditions = name === 'jsdom' ? ['browser'] : undefined } = options;
  if (conditions === undefined || isInstalled) return;
  if (!Array.isArray(conditions) || !conditions.every((each) => typeof each === 'string')) {
    throw new TypeError(`"customExportConditions" for ${testFile} must be an array of strings.`);
  }

  isInstalled = true;
  const { installModules, useExportConditions, asTool } = modules();
  installModules(config);
  useExportConditions(conditions);
  if (name !== 'jsdom') return;
  const immediates = { setImmediate, clearImmediate };
  installJsdom(config.rootDir, options, asTool);
  // Jest took these from the window in version 27.
  if (config.fromVersion < 27) Object.assign(globalThis, immediates);
}
