import fs from 'node:fs';
import path from 'node:path';
import { LAUNCHER, makeProject, NODE, run, type Files } from '../support/project.js';

const HEADER = `const { after, afterEach, before, beforeEach, describe, it } = require('node:test');
const assert = require('node:assert');
const log = (line) => require('node:fs').appendFileSync('log.txt', line + '\\n');
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;

/** A CommonJS test file on plain node:test. Its own text starts on line 5. */
export const native = (body: string) => `${HEADER}\n${body}\n`;

export const afterJest = (config: object, files: Files) =>
  makeProject({ 'node-test.config.json': { version: 1, from: 'jest', fromVersion: 30, ...config }, ...files });

export const afterMocha = (config: object, files: Files) =>
  makeProject({ 'node-test.config.json': { version: 1, from: 'mocha', fromVersion: 11, ...config }, ...files });

/** The launcher as a user starts it, with no reporter in NODE_OPTIONS. */
export const launch = (cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) =>
  run(cwd, NODE, [LAUNCHER, ...args], env);

export const read = (cwd: string, file: string) => fs.readFileSync(path.join(cwd, file), 'utf8');

/** What the tests passed to `log` since the last call. */
export function takeLog(cwd: string) {
  const file = path.join(cwd, 'log.txt');
  const lines = fs.existsSync(file) ? read(cwd, 'log.txt').split('\n').slice(0, -1) : [];
  fs.rmSync(file, { force: true });
  return lines;
}
