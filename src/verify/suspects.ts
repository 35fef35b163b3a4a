import type { TransformResult } from '../../transforms/kit/transform.js';
import { moveKey, provisionKey, shareKey } from '../plan/declined.js';
import type { PackagePlan } from '../plan/package-plan.js';
import type { ScriptSuite } from '../project/package.js';
import { isNative, keyOfSite, sitesInStack } from './blame.js';
import type { Difference } from './compare.js';
import type { Suspects } from './ladder.js';

export const HANGS = 'it does not end';
const MISSING_GLOBAL = /\b(jest|expect|describe|context|it|test|(before|after)(All|Each)?) is not (defined|a function)/;

/** `current` gives the plan that was last run. */
export function suspectsOf(file: string, script: ScriptSuite, current: () => PackagePlan): Suspects {
  const first = current();
  const { directory } = first.work;
  const helpers = (first.helpersOf.get(file) ?? []).filter((helper) => first.moves.rewritten.has(helper));
  const resultsIn = ({ moves }: PackagePlan): Map<string, TransformResult> =>
    new Map([...moves.rewritten].filter(([each]) => each === file || helpers.includes(each)));
  const sites = [...resultsIn(first).values()].flatMap((result) => result.sites);

  function remedies(differences: Difference[]): string[] {
    const config = current().configs.get(script);
    const wanted = [
      config?.from === 'jest' && config.isolation === 'none' && shareKey(file),
      differences.some(({ description }) => description === HANGS) && provisionKey(directory, 'forceExit'),
      differences.some(({ error }) => MISSING_GLOBAL.test(error ?? '')) && provisionKey(directory, 'injectGlobals'),
      current().commands.get(script)?.isPlain && provisionKey(directory, 'launcher'),
    ];
    return wanted.filter((key) => typeof key === 'string');
  }
  return {
    remedies,
    assertions: (differences) =>
      differences.flatMap(({ error }) => sitesInStack(error ?? '', resultsIn(current())).map(keyOfSite)),
    doubles: () => sites.filter((site) => site.kind !== 'assertion' && isNative(site)).map(keyOfSite),
    rewrites: helpers.length > 0 ? [[file], [file, ...helpers]] : [[file]],
    move: moveKey(file),
  };
}
