// Gives each use of describe, test and the hooks a home: node:test where it behaves the same, else the runtime.
import type { Node } from '../../kit/ast.js';
import { RUNTIME } from '../../kit/options.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callsNamed } from '../mocks/calls.js';
import type { Reference } from './declarations.js';
import { findHomes, type Homes } from './homes.js';
import { noteLauncherNeeds } from './launcher.js';
import { isInProject, readOutline, type Outline } from './outline.js';
import type { Rewrite } from './plan.js';
import { takeFileTimeout, writeTimeout } from './timeouts.js';

const SETTINGS: Record<string, string> = {
  setTimeout: 'node:test has no timeout for all the tests of one file',
  retryTimes: 'node:test does not retry a test',
};

const spelling = ({ node, name }: Reference): string => (node.type === 'Identifier' ? node.name : name);
const nativeSpelling = (each: Reference): string =>
  each.implies || spelling(each) === each.name ? each.native : spelling(each);

/** Where a file takes one name from both places, node:test's keeps it. */
function adoptNames({ file, references }: Outline, { staying }: Homes): void {
  const taken = new Set(references.filter((each) => !staying.has(each)).map(nativeSpelling));
  for (const each of references) {
    const own = spelling(each);
    const native = file.use('node:test', each.native, nativeSpelling(each));
    const local = taken.has(own) ? `runtime${own.charAt(0).toUpperCase()}${own.slice(1)}` : own;
    if (staying.has(each)) file.adopt(each.node, file.use(RUNTIME, each.name, local));
    else if (each.implies) file.replace(each.node, [native, `.${each.implies}`]);
    else file.adopt(each.node, native);
  }
}

/** Equal reasons count once for a file. */
function report(file: SourceFile, { staying }: Homes): void {
  const seen = new Set<string>();
  for (const [{ node, role, modifiers }, reason] of staying) {
    const variant = [...modifiers].find((each) => /^(each|only|failing|concurrent)$/.test(each));
    if (!seen.has(reason))
      file.report('runtime', node, `jest/${variant ?? (role === 'suite' ? 'describe' : role)}`, reason);
    seen.add(reason);
  }
}

/** Returns the references that it has dealt with. */
export function migrateStructure(file: SourceFile): Set<Node> {
  const outline = readOutline(file);
  let homes = findHomes(outline);
  const isAllNative = homes.staying.size === 0 && outline.replaced.length === 0 && !file.prefersRuntime;
  const limit = outline.has.timeout && isAllNative ? takeFileTimeout(outline) : undefined;
  // node:test's own tests get the limit of `jest.setTimeout` only under the launcher.
  if (outline.has.timeout && !limit && !isInProject(file)) {
    homes = findHomes(outline, (role) => (role === 'suite' ? undefined : SETTINGS.setTimeout));
  }
  for (const { name, call } of callsNamed(file, limit ? /^retryTimes$/ : /^(setTimeout|retryTimes)$/)) {
    file.report('runtime', call, `jest/${name}`, SETTINGS[name] ?? '');
  }

  const native = outline.declarations.filter((each) => typeof homes.plans.get(each) !== 'string');
  for (const each of native) {
    writeTimeout(file, each, limit);
    (homes.plans.get(each) as Rewrite)();
  }
  adoptNames(outline, homes);
  report(file, homes);
  noteLauncherNeeds(outline, native);
  return new Set([...outline.references.map(({ node }) => node), ...outline.replaced]);
}
