import fs from 'node:fs';

/** Whether a test file chooses its environment, or that environment's options, in its leading comment. */
export function namesEnvironment(file: string): boolean {
  try {
    const comment = /^\s*(?:#!.*\s*)?\/\*[^]*?\*\//.exec(fs.readFileSync(file, 'utf8'));
    return comment?.[0].includes('@jest-environment') ?? false;
  } catch {
    // Loading the file reports this better.
    return false;
  }
}
