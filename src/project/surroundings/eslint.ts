// Keeps the project's lint passing once a runner is gone.
import path from 'node:path';
import { readJson, removeJson, setJson } from '../json-edit.js';
import { lineAt } from '../list-edit.js';
import { dependenciesOf, installedFolder, readManifest } from '../packages.js';
import type { Runner } from '../suite.js';
import { dependentOf } from './dependencies.js';
import { removeDirectives } from '../../../transforms/kit/eslint-comments.js';
import { addToModule, isModule, removeFromSyntax, type Targets } from './eslint-syntax.js';
import { removeFromYaml } from './eslint-yaml.js';
import { isFree } from './global-users.js';
import { SOURCE } from './mentions.js';
import { LINT_PLUGINS } from './runner-packages.js';
import { addFinding, ownFiles, textOf, type Scope } from './scope.js';

export const ESLINT_CONFIG =
  /\/(\.eslintrc(\.\w+)?|eslint\.config\.\w+|\.xo-config(\.\w+)?|xo\.config\.\w+|package\.json)$/;
const MANIFEST_KEYS = ['eslintConfig', 'xo', 'standard', 'semistandard', 'ts-standard'];
const RUNNER_GLOBAL =
  /^([xf]?(describe|it|test)|x?context|x?specify|suite|expect|jest|(before|after)(All|Each)?|setup|teardown)$/;
/** Shared configurations that are known to load no runner's plugin. */
const PLAIN_CONFIG = /^eslint-config-(prettier|standard.*|semistandard|airbnb.*|google|xo.*|next)$/;
/** These rules of eslint-plugin-jest apply whether or not a file takes its functions from Jest. */
const APPLIES_ANYWHERE =
  /\/(no-(commented-out-tests|mocks-import|jasmine-globals|deprecated-functions|untyped-mock-factory|disabled-tests)|require-hook|unbound-method)$/;

const isManifest = (file: string): boolean => path.basename(file) === 'package.json';
const isYaml = (file: string, text: string): boolean =>
  /\.ya?ml$/.test(file) || (!path.extname(file) && !/^\s*[{/]/.test(text));

function edited(file: string, text: string, targets: Targets): string {
  if (![...targets.environments, ...targets.plugins].some((name) => text.includes(name))) return text;
  if (!isManifest(file))
    return isYaml(file, text) ? removeFromYaml(text, targets) : removeFromSyntax(file, text, targets);
  return MANIFEST_KEYS.some((key) => text.includes(`"${key}": {`) || text.includes(`"${key}":{`))
    ? removeFromSyntax(file, text, targets, MANIFEST_KEYS)
    : text;
}

/** Where a configuration still needs one of the plugins, or -1. */
function pluginOffset(file: string, text: string, plugins: string[]): number {
  const names = plugins.join('|');
  const rule = `['"\\s](plugin:)?(${names})/(?!bin/)[\\w/-]+['"]?\\s*[:,\\]]`;
  const code = text.replace(/^\s*(\/\/|#|\/?\*).*/gm, (comment) => comment.replace(/./g, ' '));
  return code.search(new RegExp(isManifest(file) ? rule : `${rule}|eslint-plugin-(${names})['"/]`));
}

/** A shared configuration that loads the plugin, or may. */
function sharedUserOf(scope: Scope, plugin: string, isNamedByProject: boolean): string | undefined {
  const names = Object.keys(dependenciesOf(readManifest(scope.tree, scope.directory)));
  const shared = names.filter((name) => /(^|\/)eslint-config/.test(name) && !PLAIN_CONFIG.test(name));
  const unknown = shared.find((name) => !isNamedByProject || !installedFolder(scope.directory, name));
  return dependentOf(scope, `eslint-plugin-${plugin}`, new Set()) ?? (isNamedByProject ? undefined : unknown);
}

function write(scope: Scope, file: string, text: string): void {
  const { tree, directory } = scope;
  if (text === tree.read(file)) return;
  const isEmpty = /^(---|\{\}|module\.exports = \{\};?)?$/.test(text.replace(/^\s*['"]use strict['"];?/, '').trim());
  const isNested = path.basename(file).startsWith('.eslintrc') && path.dirname(file) !== directory;
  if (isEmpty && isNested) return tree.delete(file);
  tree.write(file, text);
  for (const key of isManifest(file) ? MANIFEST_KEYS.slice(1) : []) {
    if (JSON.stringify(readJson(tree, file)?.[key]) === '{}') removeJson(tree, file, [key]);
  }
}

/** One rule of eslint-plugin-jest throws when it can find neither Jest nor this setting. */
function pinJestVersion(scope: Scope, configs: string[], version: number): void {
  const { tree, directory } = scope;
  const own = configs.filter((file) => path.dirname(file) === directory && /eslint/.test(path.basename(file)));
  const file =
    own.find((each) => path.basename(each).startsWith('eslint.config')) ??
    own[0] ??
    path.join(directory, 'package.json');
  const text = tree.read(file) ?? '';
  if (/\bjest['"]?:\s*\{?\s*['"]?version\b/.test(text)) return;
  let next: string | undefined;
  if (isModule(file)) next = addToModule(file, text, 'settings', `{ jest: { version: ${version} } }`);
  else if (isYaml(file, text)) {
    const eol = text.includes('\r\n') ? '\r\n' : '\n';
    if (!/^settings:/m.test(text))
      next = [text.trimEnd(), 'settings:', '  jest:', `    version: ${version}`, ''].join(eol);
  } else if (!isManifest(file) || text.includes('"eslintConfig"')) {
    return setJson(tree, file, [...(isManifest(file) ? ['eslintConfig'] : []), 'settings', 'jest', 'version'], version);
  }
  if (next !== undefined) tree.write(file, next);
  else
    addFinding(
      scope,
      'manual',
      file,
      1,
      'eslint',
      `eslint-plugin-jest stays without Jest: set settings.jest.version to ${version}`,
    );
}

/** Updates the configurations, and gives the plugins' packages that are no longer named. */
export function updateEslint(
  scope: Scope,
  runner: Runner,
  version: number | undefined,
  globalsStay: boolean,
): string[] {
  const { tree, directory } = scope;
  const configs = ownFiles(scope, ESLINT_CONFIG);
  const declared = dependenciesOf(readManifest(tree, directory));
  const environments = globalsStay ? [] : [runner];
  const plugins = LINT_PLUGINS[runner].filter((plugin) => {
    const texts = configs.map((file) => [file, textOf(scope, file)] as const);
    const results = texts.map(
      ([file, text]) => [file, edited(file, text, { environments: [], plugins: [plugin] })] as const,
    );
    const isNamed = results.some(([, text], index) => text !== texts[index]?.[1]);
    const left = results.find(([file, text]) => pluginOffset(file, text, [plugin]) >= 0);
    const shared = `eslint-plugin-${plugin}` in declared && sharedUserOf(scope, plugin, isNamed);
    if (left) {
      const text = textOf(scope, left[0]);
      const reason = `eslint-plugin-${plugin} stays, since this configuration cannot be edited with certainty`;
      addFinding(scope, 'manual', left[0], lineAt(text, pluginOffset(left[0], text, [plugin]) + 1), 'eslint', reason);
    } else if (shared) {
      const file = path.join(directory, 'package.json');
      const line = lineAt(textOf(scope, file), textOf(scope, file).indexOf(`"eslint-plugin-${plugin}"`));
      addFinding(scope, 'note', file, line, 'eslint', `eslint-plugin-${plugin} stays, since ${shared} may load it`);
    }
    return !left && !shared && !globalsStay && (isNamed || `eslint-plugin-${plugin}` in declared);
  });

  for (const file of configs) write(scope, file, edited(file, textOf(scope, file), { environments, plugins }));
  const isRule = (name: string): boolean => plugins.some((plugin) => name.startsWith(`${plugin}/`));
  for (const file of plugins.length > 0 ? ownFiles(scope, SOURCE) : []) {
    const text = textOf(scope, file);
    const next = removeDirectives(text, { isRule, isEnvironment: isRule, isGlobal: () => false });
    if (next !== text) tree.write(file, next);
  }
  if (runner === 'jest' && version && 'eslint-plugin-jest' in declared && !plugins.includes('jest')) {
    pinJestVersion(
      scope,
      configs.filter((file) => tree.exists(file)),
      version,
    );
  }
  return plugins.map((plugin) => `eslint-plugin-${plugin}`).filter((name) => name in declared);
}

/** In a migrated file, drops the directives that would now be reported as unused or as redeclaring an import. */
export function updateDirectives(scope: Scope, file: string): void {
  const text = textOf(scope, file);
  if (!/eslint|\/\*\s*global/.test(text) || text === scope.tree.original(file)) return;
  const code = text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '');
  const isNeeded = (name: string): boolean =>
    new RegExp(`(?<![.\\w'"])${name}(\\.\\w+)*\\(`).test(code) && isFree(code, name);
  const needsGlobals = (): boolean =>
    ['describe', 'it', 'test', 'expect', 'jest', 'before', 'beforeEach', 'afterEach'].some(isNeeded);
  const next = removeDirectives(text, {
    isRule: (name) => name.startsWith('jest/') && !APPLIES_ANYWHERE.test(name) && !needsGlobals(),
    isEnvironment: (name) => /^(jest|mocha|jest\/globals)$/.test(name) && !needsGlobals(),
    isGlobal: (name) => RUNNER_GLOBAL.test(name) && !isNeeded(name),
  });
  if (next !== text) scope.tree.write(file, next);
}
