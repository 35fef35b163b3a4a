import type { SourceFile } from '../kit/source-file.js';

/**
 * Records a fact that affects all code in a test's process, and tells whether it holds for this file: through its
 * own code, through what it loads, or, for a helper, through anything else that its importers load.
 */
export function shareTrait(file: SourceFile, trait: string, isOwn: boolean): boolean {
  if (isOwn || file.hasTrait('imports', trait)) file.traits.add(trait);
  return file.traits.has(trait) || (file.options.role === 'helper' && file.hasTrait('importers', trait));
}
