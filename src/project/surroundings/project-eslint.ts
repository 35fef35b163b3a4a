// The project's own ESLint, as far as versions 7 to 10 agree.
import { createRequire } from 'node:module';
import path from 'node:path';
import { installedFolder } from '../packages.js';

export interface Message {
  ruleId: string | null;
  fatal?: boolean;
}

export interface Linter {
  calculateConfigForFile(file: string): Promise<{ rules?: Record<string, unknown> } | undefined>;
  lintText(text: string, options: { filePath: string }): Promise<{ output?: string; messages: Message[] }[]>;
  /** Only with a flat configuration. */
  findConfigFile?(file: string): Promise<string | undefined>;
}

export type LinterClass = (new (options: object) => Linter) & { configType?: string };

interface Eslint {
  ESLint: LinterClass;
  loadESLint?(options: { cwd: string }): Promise<LinterClass>;
}

export const isOn = (setting: unknown): boolean =>
  ![undefined, 0, 'off'].includes([setting].flat()[0] as number | string | undefined);

export async function loadLinterClass(directory: string): Promise<LinterClass | undefined> {
  if (!installedFolder(directory, 'eslint')) return undefined;
  const eslint = createRequire(path.join(directory, 'package.json'))('eslint') as Eslint;
  return (await eslint.loadESLint?.({ cwd: directory })) ?? eslint.ESLint;
}
