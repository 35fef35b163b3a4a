/**
 * What verification feeds back to the next plan: each thing to do without, and why. A key is a site's id, one of its
 * candidates, a file's path for all its rewrites, or one of those below.
 */
export type Declined = ReadonlyMap<string, string>;

/** The file stays on the old runner. */
export const moveKey = (file: string): string => `move:${file}`;
/** The file gets a process of its own. */
export const shareKey = (file: string): string => `share:${file}`;

/** What a package goes without until a run shows the need. */
export type Provision = 'launcher' | 'forceExit' | 'injectGlobals' | 'istanbul';
export const provisionKey = (directory: string, provision: Provision): string => `${provision}:${directory}`;

/** The declined keys of each file's rewrites, as one comparable string. */
export function signaturesByFile(declined: Declined): Map<string, string> {
  const signatures = new Map<string, string>();
  for (const key of declined.keys()) {
    const file = key.replace(/#\w+-\d+(\/\d+)?$/, '');
    signatures.set(file, `${signatures.get(file) ?? ''}${key.slice(file.length)};`);
  }
  return signatures;
}
