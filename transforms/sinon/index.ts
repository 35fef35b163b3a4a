import { isExported, loadsOf } from '../kit/chain/set-up.js';
import { asTransform } from '../kit/jscodeshift.js';
import type { SourceFile } from '../kit/source-file.js';
import { NEEDS_LAUNCHER } from '../kit/structure/traits.js';
import type { Pass } from '../kit/transform.js';
import { Clock } from './clock.js';
import { creationsOf } from './creations.js';
import { rewriteMocks } from './mocks.js';
import { Sweeps } from './sweeps.js';
import { Usage } from './usage.js';

export { rules } from './rules.js';

const USES = 'uses:sinon';
const ESCAPES = 'sinon:escapes';
/** Without Sinon in it, a helper matters only if it looks at spies. */
const READS_SPIES = /\.(called|callCount|(first|last)Call|getCall|restore|resetHistory|returns|callsFake)/;
const UNTRANSLATED =
  /^(mock|createStubInstance|replace\w*|define|useFake(Server|XML\w+)|fakeServer\b.*|promise|addBehavior)$/;

function obstacleOf(file: SourceFile, usage: Usage): string | undefined {
  if (usage.escapes && file.options.role === 'helper') file.traits.add(ESCAPES);
  if (usage.escapes || file.hasTrait('imports', ESCAPES)) return 'Sinon is used in a way that cannot be followed';
  // They would share node:test's one sandbox.
  return /\bjest\s*\.\s*(spyOn|use\w+Timers|restoreAllMocks)\b/.test(file.text)
    ? "the file also has Jest's spies or clock"
    : undefined;
}

export const pass: Pass = (file) => {
  if (!file.text.includes('sinon') && !(file.options.role === 'helper' && READS_SPIES.test(file.text))) return;
  const usage = new Usage(file);
  const creations = creationsOf(file, usage);
  const sweeps = new Sweeps(file, usage);
  const clock = new Clock(file, usage);
  const obstacle = obstacleOf(file, usage);
  rewriteMocks(file, creations, { usage, sweeps, others: clock.members, obstacle });
  clock.rewrite(creations, sweeps, obstacle);
  sweeps.rewrite();

  const { remaining, hasTypesLeft } = usage;
  for (const { path, node } of remaining) {
    if (UNTRANSLATED.test(path)) file.report('runtime', node, `sinon/${path}`, 'it has no native form');
  }
  // Sinon's clock fakes process.nextTick, on which plain node:test's reports travel.
  const hasClock = remaining.some(({ path }) => path === 'useFakeTimers');
  if (hasClock || (usage.makesUnseen && file.text.includes('useFakeTimers'))) file.traits.add(NEEDS_LAUNCHER);
  const bindings = file.bindingsFrom('sinon');
  const isLoadedOtherwise = loadsOf(file, /^sinon(\/|$)/).some(({ module, bare }) => bare ?? module !== 'sinon');
  if (remaining.length > 0 || hasTypesLeft || isLoadedOtherwise || bindings.some(isExported)) file.traits.add(USES);
  for (const binding of bindings) file.release(binding);
};

export default asTransform(pass);
