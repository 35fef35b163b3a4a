import type { SourceFile } from './source-file.js';

/** A fact about a file that is worked out once. */
export function perFile<Fact>(compute: (file: SourceFile) => Fact): (file: SourceFile) => Fact {
  const facts = new WeakMap<SourceFile, Fact>();
  return (file) => {
    if (!facts.has(file)) facts.set(file, compute(file));
    return facts.get(file) as Fact;
  };
}
