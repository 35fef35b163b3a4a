// What in the configuration keeps a test file on Jest.
import { docblockEnvironment, environmentOf } from './environment.js';
import { KEYS } from './keys.js';
import type { JestOptions, JestProject, Reading } from './options.js';
import { packageOf } from './paths.js';
import { isWrapperPreset } from './presets.js';
import { ownOptions } from './translate.js';

const HASTE_CHANGES = [
  'defaultPlatform',
  'platforms',
  'hasteImplModulePath',
  'hasteMapModulePath',
  'retainAllFiles',
  'enableSymlinks',
];

/** When a key of the treatment `blocks` does so; one not listed here always does. */
const APPLIES: Record<string, (own: JestOptions) => boolean> = {
  filter: (own) => !own.skipFilter,
  runner: (own) => packageOf(String(own.runner)) !== 'jest-runner',
  testRunner: (own) => !/^(jest-)?(circus|jasmine2)$/.test(packageOf(String(own.testRunner)) ?? ''),
};

/** Gives, for the text of a test file, the reason why it cannot move. */
export function blockerOf(reading: Reading, project: JestProject): (text: string) => string | undefined {
  const own = ownOptions(reading, project);
  const blocking = Object.keys(own).filter((key) => KEYS[key]?.treatment === 'blocks');
  return (text) => {
    if (own.preset && isWrapperPreset(own.preset)) return `The preset ${own.preset} needs Jest`;
    const key = blocking.find((each) => APPLIES[each]?.(own) ?? true);
    if (key) return `${KEYS[key]?.text.replace(/ \(.*/, '')} (${key}: ${String(own[key])})`;
    const haste = HASTE_CHANGES.find((each) => own.haste?.[each]);
    if (haste) return `Jest's module map decides how modules are found (haste.${haste})`;
    const environment = docblockEnvironment(text) ?? own.testEnvironment;
    return environmentOf(reading, environment) ? undefined : `A custom environment needs Jest (${environment})`;
  };
}
