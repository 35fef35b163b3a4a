/** What Jest measured coverage with. */
export const ISTANBUL = {
  'istanbul-lib-coverage': '^3.2.2',
  'istanbul-lib-instrument': '^6.0.3',
  'istanbul-lib-report': '^3.0.1',
  'istanbul-lib-source-maps': '^5.0.6',
  'istanbul-reports': '^3.1.7',
};

/** The packages that a suite needs once Istanbul has taken the place of c8. */
export function withIstanbul(needs: Record<string, string>): Record<string, string> {
  return { ...Object.fromEntries(Object.entries(needs).filter(([name]) => name !== 'c8')), ...ISTANBUL };
}
