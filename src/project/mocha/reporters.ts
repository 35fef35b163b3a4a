import type { Config } from '../../../runtime/src/config/schema.js';
import type { Finding } from '../../../transforms/kit/finding.js';
import type { Setting } from './settings.js';

const SAME = /^(dot|tap)$/;
/** They only print, and tell nothing that `spec` does not. */
const FOR_THE_EYE = /^(list|progress|min|nyan|landing)$/;
/** The option that names each one's file, and where it writes without it. */
const JUNIT: Record<string, { option: string; destination?: string }> = {
  xunit: { option: 'output' },
  'mocha-junit-reporter': { option: 'mochaFile', destination: 'test-results.xml' },
};

export function translateReporter(settings: Setting[], findings: Finding[]): Config['reporters'] {
  const reporter = settings.find(({ name }) => name === 'reporter');
  const name = String(reporter?.value ?? 'spec').replace(/^[A-Z]+[a-z]*$/, (each) => each.toLowerCase());
  const junit = Object.hasOwn(JUNIT, name) ? JUNIT[name] : undefined;
  const report = ({ file, line }: Setting, kind: Finding['kind'], reason: string): void =>
    void findings.push({ kind, file, line, rule: 'config/reporter', reason });
  if (reporter && !junit && !SAME.test(name) && name !== 'spec') {
    report(
      reporter,
      FOR_THE_EYE.test(name) ? 'note' : 'manual',
      `node:test has no reporter like ${name}, so spec prints the results`,
    );
    return undefined;
  }
  let destination = junit?.destination;
  for (const option of settings.filter((each) => each.name === 'reporter-option')) {
    const [key, ...value] = String(option.value).split('=');
    if (key === junit?.option) destination = value.join('=');
    else report(option, 'note', `node:test's reporters have no option ${key}`);
  }
  if (junit) return [destination ? { name: 'junit', destination } : { name: 'junit' }];
  return name === 'spec' ? undefined : [{ name }];
}
