// Where the files of a package still name another package, or still use a runner.
import path from 'node:path';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { lineOfJson } from '../json-edit.js';
import { lineAt } from '../list-edit.js';
import { DEPENDENCY_FIELDS, dependenciesOf, escapeRegExp, readManifest } from '../packages.js';
import type { Runner } from '../suite.js';
import { COMMANDS, HOSTS } from './runner-packages.js';
import { textOf, type Scope } from './scope.js';

export interface Mention {
  file: string;
  line: number;
}

export const SOURCE = /\.([cm]?[jt]sx?|vue|svelte|coffee)$/;
const SHELL =
  /(^|\/)(Makefile|[Jj]ustfile|Taskfile\.ya?ml|Dockerfile[^/]*|\.husky\/[^/]+|[^/]+\.(sh|bash|cmd|bat|ps1|mk))$/;
const CONFIG =
  /(^|\/)(\.[^/]+rc(\.\w+)?|[^/]+\.(config|conf|opts)(\.[\w.]+)?|([Gg]runt|[Gg]ulp)file[^/]*|(angular|project|nx|cypress|testem)\.json|package-scripts\.\w+)$/;
/** Settings of linters and bots, in which a package's name is only a word. */
const LOADS_NOTHING = /(^|\/)\.?(eslint|oxlint|jshint|jscs|xo|cspell|knip|depcheck|ncu|renovate|commitlint)[^/]*$/;
const NOT_SETTINGS = new Set<string>([
  ...DEPENDENCY_FIELDS.filter((field) => field !== 'peerDependencies'),
  ...['name', 'description', 'keywords', 'homepage', 'bugs', 'repository', 'files', 'overrides', 'resolutions', 'pnpm'],
  ...['eslintConfig', 'xo', 'standard', 'semistandard', 'ts-standard', 'jshintConfig', 'testling'],
  ...['renovate', 'greenkeeper', 'knip', 'cspell', 'commitlint'],
]);

/** A program as a word of a command, not as part of a path, a flag or a version such as `mocha@7`. */
export function commandPattern(commands: string[]): RegExp {
  const names = commands.map(escapeRegExp).join('|');
  return new RegExp(`(?:^|[\\s;&|("'\`]|bin[/\\\\])(?:${names})(?:\\.js|\\.cmd)?(?=$|[\\s;&|)"'\`])`, 'm');
}

function importPattern(name: string): RegExp {
  const id = escapeRegExp(name);
  const loader = String.raw`(?:\bfrom|\bimport|\b(?:import|require\w*|resolve|use)\s*\(|<reference types=)\s*`;
  return new RegExp(`${loader}['"\`]${id}['"\`/]|node_modules/(?:\\.bin/_?)?${id}(?![\\w.-])`);
}

const wordPattern = (name: string): RegExp =>
  new RegExp(
    `(?:^|[\\s'"\`=,(\\[$]|node_modules/|bin/)${escapeRegExp(name)}(?!":\\s*(?:true|false))(?=$|[\\s'"\`/,)\\]:])`,
    'm',
  );

/** Keeps the length and the lines. Only whole-line comments go, so that no string is mistaken for one. */
export const withoutComments = (text: string): string =>
  text.replace(/^[ \t]*(?:\/\/(?!\/).*|#.*|\/\*[^]*?\*\/)/gm, (comment) => comment.replace(/./g, ' '));

function inManifest(scope: Scope, folder: string, name: string): Mention | undefined {
  const file = path.join(folder, 'package.json');
  const pattern = wordPattern(name);
  for (const [key, value] of Object.entries(readManifest(scope.tree, folder))) {
    // The names of scripts are free text.
    const entries = key === 'scripts' ? Object.entries(value as object) : [['', JSON.stringify(value)]];
    const found = NOT_SETTINGS.has(key)
      ? undefined
      : entries.find(([, text]) => pattern.test(String(text).replace(/\brun(-s|-p)? \S+/g, '')));
    if (found) return { file, line: lineOfJson(scope.tree, file, [key, found[0] || name]) };
  }
  return undefined;
}

function patternFor(relative: string, name: string): RegExp | undefined {
  if (LOADS_NOTHING.test(relative)) return SOURCE.test(relative) ? importPattern(name) : undefined;
  if (CONFIG.test(relative) && !SOURCE.test(relative)) return wordPattern(name);
  if (CONFIG.test(relative)) return new RegExp(`['"\`]${escapeRegExp(name)}['"\`/ ]|${importPattern(name).source}`);
  if (SHELL.test(relative)) return wordPattern(name);
  if (/\.html?$/.test(relative)) return importPattern(name);
  if (!SOURCE.test(relative)) return undefined;
  const started = String.raw`\b(?:exec\w*|spawn\w*|fork)\(\s*['"\`](?:(?:npx|yarn|pnpm) )?${escapeRegExp(name)}['"\` ]`;
  return new RegExp(`${importPattern(name).source}|${started}`);
}

const isReadable = (relative: string): boolean =>
  [SOURCE, CONFIG, SHELL, /\.html?$/].some((kind) => kind.test(relative));

function declares(scope: Scope, folder: string, name: string): boolean {
  // A package's own Jest brings its parts along.
  if (name.startsWith('@jest/') && declares(scope, folder, 'jest')) return true;
  // The package.json of a fixture need not be valid.
  return (
    folder !== scope.directory &&
    new RegExp(`"${escapeRegExp(name)}"\\s*:\\s*"`).test(textOf(scope, path.join(folder, 'package.json')))
  );
}

export function namesPackage(relative: string, text: string, name: string): number {
  if (!text.includes(name)) return -1;
  // Our own configuration records the runner that it came from.
  const own = /node-test[^/]*\.json$/.test(relative)
    ? text.replace(/"from": "\w+"/, (each) => ' '.repeat(each.length))
    : text;
  const match = patternFor(relative, name)?.exec(withoutComments(own));
  return match ? match.index + match[0].indexOf(name) : -1;
}

/** The first file, script or setting that needs this package's copy of `name`. With `inCode`, only code counts. */
export function findMention(scope: Scope, name: string, inCode: boolean = false): Mention | undefined {
  for (const folder of inCode ? [] : scope.members) {
    const mention = declares(scope, folder, name) ? undefined : inManifest(scope, folder, name);
    if (mention) return mention;
  }
  for (const file of scope.files) {
    const relative = toPosix(file.slice(scope.directory.length));
    if (!isReadable(relative) || /\/(__)?fixtures?(__)?\//.test(relative)) continue;
    if (inCode && (!SOURCE.test(relative) || CONFIG.test(relative))) continue;
    const text = textOf(scope, file);
    const offset = namesPackage(relative, text, name);
    if (offset >= 0 && !declares(scope, scope.ownerOf(file), name)) return { file, line: lineAt(text, offset) };
  }
  return undefined;
}

/** A script that still starts the runner, or a dependency that does. */
export function findRunnerUse(scope: Scope, runner: Runner): Mention | undefined {
  const command = commandPattern(COMMANDS[runner]);
  for (const folder of scope.members) {
    const file = path.join(folder, 'package.json');
    const manifest = readManifest(scope.tree, folder);
    const script = Object.entries(manifest.scripts ?? {}).find(([, text]) =>
      command.test(text.replace(/\b(run|run-s|run-p|npm-run-all)( [\w:*-]+)+/g, '')),
    );
    if (script) return { file, line: lineOfJson(scope.tree, file, ['scripts', script[0]]) };
    const host = Object.keys(dependenciesOf(manifest)).find((name) => HOSTS[runner].test(name));
    if (host) return { file, line: lineOfJson(scope.tree, file, ['devDependencies', host]) };
  }
  return undefined;
}
