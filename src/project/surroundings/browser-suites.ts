// Test files that run in a browser, or that drive one, on a runner other than the project's Jest or Mocha.
import path from 'node:path';
import type * as t from '@babel/types';
import picomatch from 'picomatch';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { keyOf, parseModule, resolveNode, walk } from '../config-module/syntax.js';
import { isInside } from '../paths.js';
import { withExtension } from '../jest/paths.js';
import type { Tree } from '../tree.js';
import { filesOnDisk } from './scope.js';

interface Tool {
  name: string;
  config: RegExp;
  /** The keys that select files, and those that leave some out. */
  keys: string[];
  exclusions: string[];
  defaults?: string[];
  /** What gives one of its files away, whatever the configuration says. */
  signs?: RegExp;
}

const TOOLS: Tool[] = [
  { name: 'Karma', config: /^\.?karma[\w.-]*\.[cm]?[jt]s$/, keys: ['files'], exclusions: ['exclude'] },
  {
    name: 'Cypress',
    config: /^cypress\.(config\.[cm]?[jt]s|json)$/,
    keys: ['specPattern', 'integrationFolder'],
    exclusions: [],
    defaults: ['cypress/**', '**/*.cy.*'],
    signs: /^\s*cy\.(visit|get|mount|request|contains|intercept)\(|^\/\/\/ <reference types="[Cc]ypress"/m,
  },
  {
    name: 'WebdriverIO',
    config: /^wdio[\w.-]*\.[cm]?[jt]s$/,
    keys: ['specs', 'suites'],
    exclusions: ['exclude'],
    signs: /^(import|const|\}).*['"]@wdio\/globals['"]/m,
  },
  {
    name: 'Playwright',
    config: /^playwright[\w.-]*\.config\.[cm]?[jt]s$/,
    keys: [],
    exclusions: [],
    signs:
      /^(import|const) [^;'"]*\btest\b[^;'"]*['"]@playwright\/(test|experimental-ct-\w+)['"]|^\s*test\(.*async \(\{ page\b/m,
  },
  { name: 'Web Test Runner', config: /^(web-test-runner|wtr)\.config\.[cm]?js$/, keys: ['files'], exclusions: [] },
];

/** The strings that a configuration gives for these keys, wherever they stand in it. */
function stringsUnder(file: string, text: string, keys: string[]): string[] {
  const program = parseModule(file, file.endsWith('.json') ? `(${text})` : text);
  if (!program) return [];
  const stringsOf = (wrapped: t.Node | null): string[] => {
    const node = wrapped && resolveNode(program, wrapped);
    if (node?.type === 'StringLiteral') return [node.value];
    if (node?.type === 'TemplateLiteral') return node.expressions.length === 0 ? [node.quasis[0]?.value.raw ?? ''] : [];
    if (node?.type === 'ArrayExpression') return node.elements.flatMap(stringsOf);
    if (node?.type === 'SpreadElement') return stringsOf(node.argument);
    if (node?.type !== 'ObjectExpression') return [];
    const pattern = node.properties.filter((each) => keyOf(each) === 'pattern');
    // Karma only serves a file that is not `included`.
    if (/\bincluded:\s*false/.test(text.slice(node.start ?? 0, node.end ?? 0))) return [];
    return (pattern.length > 0 ? pattern : node.properties).flatMap((each) =>
      each.type === 'ObjectProperty' ? stringsOf(each.value) : [],
    );
  };
  const found: string[] = [];
  walk(program, (node) => {
    if (node.type === 'ObjectProperty' && keys.includes(keyOf(node) ?? '')) found.push(...stringsOf(node.value));
  });
  return found;
}

function selectedBy(tree: Tree, tool: Tool, config: string, directory: string): (file: string) => boolean {
  const text = tree.original(config) ?? '';
  const base = path.resolve(path.dirname(config), stringsUnder(config, text, ['basePath'])[0] ?? '.');
  const patterns = [...stringsUnder(config, text, tool.keys), ...(tool.defaults ?? [])].filter(Boolean);
  // WebdriverIO before 8 reads its specs from the working directory.
  const bases = tool.name === 'WebdriverIO' ? [base, directory] : [base];
  const matcher = (globs: string[]): ((file: string) => boolean) => {
    const isMatch = picomatch(
      globs.map((glob) => path.posix.normalize(glob)),
      { dot: true },
    );
    return (file) => bases.some((folder) => isMatch(toPosix(path.relative(folder, file))));
  };
  const folders = tool.name === 'Cypress' ? patterns.map((pattern) => `${pattern}/**`) : [];
  const isListed = matcher([...patterns.filter((glob) => !glob.startsWith('!')), ...folders]);
  const isExcluded = matcher(stringsUnder(config, text, tool.exclusions).filter(Boolean));
  const bundled = patterns.flatMap((pattern) => bundledBy(tree, path.resolve(base, pattern)));
  return (file) => (isListed(file) || bundled.some((isBundled) => isBundled(file))) && !isExcluded(file);
}

/** What an entry file for a bundler pulls in with `require.context` or by name. */
function bundledBy(tree: Tree, entry: string): ((file: string) => boolean)[] {
  const text = entry.includes('*') ? '' : (tree.original(entry) ?? '');
  const contexts = [...text.matchAll(/require\.context\(\s*['"](.*?)['"]\s*,\s*\w+\s*,\s*\/(.+)\/\w*\s*\)/g)].map(
    ([, folder = '', pattern = '']) => {
      const base = path.resolve(path.dirname(entry), folder);
      return (file: string) =>
        isInside(base, file) && new RegExp(pattern).test(`./${toPosix(path.relative(base, file))}`);
    },
  );
  const named = [...text.matchAll(/^(?:import|require\()\s*['"](\..*?)['"]/gm)].map(([, name = '']) =>
    withExtension(path.resolve(path.dirname(entry), name)),
  );
  return [...contexts, (file) => named.includes(file)];
}

function scriptsOfPage(tree: Tree, page: string, directory: string): string[] {
  const html = (tree.original(page) ?? '').replace(/<!--[^]*?-->/g, '');
  if (!/\bmocha\.(run|setup)\(|\bmocha(\.min)?\.js\b/.test(html)) return [];
  const sources = html.matchAll(/<script\b[^>]*\bsrc=["']?([^"'\s>?#]+)|\bimport\s*\(?\s*['"](\.[^'"]+)/gi);
  return [...sources].map(([, source, imported = '']) =>
    path.join(source?.startsWith('/') ? directory : path.dirname(page), source ?? imported),
  );
}

/** Of these test files, those that a browser's runner runs, each with the reason to leave it alone. */
export function browserRunFiles(tree: Tree, directory: string, files: string[]): Map<string, string> {
  const found = new Map<string, string>();
  const mark = (isRun: (file: string) => boolean, reason: string): void => {
    for (const file of files) if (!found.has(file) && isRun(file)) found.set(file, reason);
  };
  for (const file of filesOnDisk(tree, directory)) {
    const name = path.basename(file);
    const where = toPosix(path.relative(directory, file));
    const tool = files.includes(file) ? undefined : TOOLS.find(({ config }) => config.test(name));
    if (tool) mark(selectedBy(tree, tool, file, directory), `${tool.name} runs this file with a browser (${where})`);
    else if (/\.html?$/.test(name)) {
      const scripts = scriptsOfPage(tree, file, directory);
      if (scripts.length > 0)
        mark((each) => scripts.includes(each), `A Mocha page runs this file in a browser (${where})`);
    }
  }
  for (const { name, signs } of TOOLS) {
    if (signs) mark((file) => signs.test(tree.original(file) ?? ''), `${name} runs this file with a browser`);
  }
  return found;
}
