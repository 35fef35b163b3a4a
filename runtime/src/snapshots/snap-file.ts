// Jest's .snap format.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import naturalCompare from 'natural-compare';
import { getConfig } from '../config/index.js';

export interface SnapFile {
  path: string;
  header: string;
  snapshots: Map<string, string>;
}

const HEADER = /^\/\/ Jest Snapshot v1, .*/;

export const asTemplate = (text: string): string => `\`${text.replace(/[`\\]|\$\{/g, '\\$&')}\``;

function newHeader(): string {
  const guide = getConfig().fromVersion < 30 ? 'https://goo.gl/fbAQLP' : 'https://jestjs.io/docs/snapshot-testing';
  return `// Jest Snapshot v1, ${guide}`;
}

export function readSnapFile(file: string, replacesDamaged: boolean): SnapFile {
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  const stored = Object.create(null) as Record<string, string>;
  try {
    vm.compileFunction(text, ['exports'], { filename: file })(stored);
  } catch (cause) {
    // To take it for empty would pass every test, and write over what it held.
    if (!replacesDamaged) throw new Error(`${file} cannot be read: ${(cause as Error).message}`, { cause });
  }
  return { path: file, header: HEADER.exec(text)?.[0] ?? newHeader(), snapshots: new Map(Object.entries(stored)) };
}

export function writeSnapFile({ path: file, header, snapshots }: SnapFile): void {
  if (snapshots.size === 0) {
    if (fs.existsSync(file)) fs.unlinkSync(file);
    return;
  }
  const entries = [...snapshots]
    .sort(([a], [b]) => naturalCompare(a, b))
    .map(([key, value]) => `exports[${asTemplate(key)}] = ${asTemplate(value)};`);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `${[header, ...entries].join('\n\n')}\n`);
}
