import { getConfig } from '../config/index.js';
import type { Config } from '../config/schema.js';

const LATEST_MOCHA = 11;

export type Settings = Partial<Config> & { fromVersion: number };

let current: Settings | undefined;

export function useSettings(config: Config): void {
  current = config;
}

/** A configuration that came from Jest says nothing about these tests. */
export function settings(): Settings {
  return (current ??= getConfig().from === 'mocha' ? getConfig() : { fromVersion: LATEST_MOCHA });
}
