import fs from 'node:fs';
import path from 'node:path';
import { CONFIG_FILE, CONFIG_VARIABLE, type Config, type ResolvedConfig } from './schema.js';
import { validateConfig } from './validate.js';

let current: ResolvedConfig | undefined;

export function readConfig(file: string): ResolvedConfig {
  let config: Config;
  try {
    config = JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Config;
    validateConfig(config);
  } catch (cause) {
    throw new Error(`${file} cannot be read: ${(cause as Error).message}`, { cause });
  }
  const { version = 1, from = 'jest', fromVersion = from === 'jest' ? 30 : 11, rootDir = '.' } = config;
  return { ...config, version, from, fromVersion, rootDir: path.resolve(path.dirname(file), rootDir) };
}

/** The nearest configuration at or above a folder; without one, Jest 30's defaults. */
export function findConfig(folder: string): ResolvedConfig {
  for (let at = folder; ; at = path.dirname(at)) {
    const file = path.join(at, CONFIG_FILE);
    if (fs.existsSync(file)) return readConfig(file);
    if (at === path.dirname(at)) return { version: 1, from: 'jest', fromVersion: 30, rootDir: folder };
  }
}

/** The configuration of this test process. */
export function getConfig(): ResolvedConfig {
  const handed = process.env[CONFIG_VARIABLE];
  return (current ??= handed ? (JSON.parse(handed) as ResolvedConfig) : findConfig(process.cwd()));
}

/** For the launcher, which knows the project and has applied its flags. */
export function setConfig(config: ResolvedConfig): void {
  current = config;
}
