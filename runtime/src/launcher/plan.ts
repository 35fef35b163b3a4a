import fs from 'node:fs';
import path from 'node:path';
import { namesEnvironment } from '../config/docblock.js';
import { projectsOf, resolvePath, type Project } from '../config/projects.js';
import type { Job } from '../worker/job.js';
import type { Options } from './options.js';
import { escapeRegExp, toPosix, type Matcher } from './patterns.js';
import { filesLoadedFirst, lookUpSpec } from './select-mocha.js';
import { selectFiles } from './select.js';
import { UsageError } from './usage-error.js';

/** One of Jest's positional arguments: a path, or else a pattern. */
function filterFor(typed: string, rootDir: string): Matcher {
  if (fs.existsSync(typed)) {
    const target = fs.realpathSync(typed);
    return (file) => file === target || file.startsWith(path.join(target, path.sep));
  }
  const source = typed.replace(/^\.\//, '^');
  let pattern: RegExp;
  try {
    pattern = new RegExp(source, 'i');
  } catch {
    pattern = new RegExp(escapeRegExp(typed), 'i');
  }
  return (file) => pattern.test(toPosix(file)) || pattern.test(toPosix(path.relative(rootDir, file)));
}

function chosenProjects({ config, flags }: Options): Project[] {
  const projects = projectsOf(config);
  const names = projects.flatMap((project) => project.displayName ?? []);
  const unknown = flags.projects.find((name) => !names.includes(name));
  if (unknown) throw new UsageError(`No project is named "${unknown}". There are: ${names.join(', ') || 'none'}.`);
  return projects.filter(({ displayName = '' }) => flags.projects.length === 0 || flags.projects.includes(displayName));
}

/** The paths that a list names, at the top of the configuration or in a project. */
function listed({ config }: Options, project: Project, key: 'migrated' | 'isolated'): Set<string> | undefined {
  const owners = [config, project].filter((owner) => owner[key]);
  if (owners.length === 0) return undefined;
  return new Set(owners.flatMap((owner) => (owner[key] ?? []).map((file) => resolvePath(owner.rootDir, file))));
}

function filesToRun(options: Options, project: Project): string[] {
  const { flags, chosenFiles } = options;
  const migrated = listed(options, project, 'migrated');
  const filters = project.from === 'jest' ? flags.positionals.map((typed) => filterFor(typed, project.rootDir)) : [];
  return selectFiles(project).filter(
    (file) =>
      (migrated?.has(file) ?? true) &&
      (chosenFiles?.has(file) ?? true) &&
      (filters.length === 0 || filters.some((matches) => matches(file))),
  );
}

function jobsFor(options: Options, project: Project, files: string[]): Job[] {
  const config = { ...project, migrated: undefined, isolated: undefined };
  // Mocha's `file` sets things up for whatever else runs.
  const first = filesLoadedFirst(project);
  const jobOf = (own: string[]): Job => ({ config, files: [...new Set([...first, ...own])] });
  const isolated = listed(options, project, 'isolated');
  const isolation = project.isolation ?? (project.from === 'jest' ? 'process' : 'none');
  const needsOwn = (file: string): boolean =>
    isolation === 'process' || !!isolated?.has(file) || (project.from === 'jest' && namesEnvironment(file));

  const own = new Set(files.filter((file) => !first.includes(file) && needsOwn(file)));
  const shared = files.filter((file) => !own.has(file));
  const hasShared = own.size === 0 ? shared.length > 0 : shared.some((file) => !first.includes(file));
  return [...(hasShared ? [jobOf(shared)] : []), ...[...own].map((file) => jobOf([file]))];
}

/** The processes of this run, each with its files. `isAffected` narrows a rerun in watch mode. */
export function planJobs(options: Options, isAffected: Matcher = () => true): Job[] {
  const { index, total } = options.flags.shard ?? { index: 1, total: 1 };
  let seen = 0;
  return chosenProjects(options).flatMap((project) => {
    const files = filesToRun(options, project).filter(() => seen++ % total === index - 1);
    return jobsFor(options, project, files.filter(isAffected));
  });
}

/** Mocha warns of each of these, and goes on if another spec has files. */
export function unmatchedSpecs({ config }: Options): string[] {
  return config.from === 'mocha' ? (config.spec ?? []).filter((spec) => lookUpSpec(config, spec).length === 0) : [];
}
