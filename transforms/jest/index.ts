import { asTransform } from '../kit/jscodeshift.js';
import type { Pass, RuleDescription } from '../kit/transform.js';
import { adoptFromRuntime, leaveJestGlobals } from './adopt.js';
import { doublesPass, doublesRules } from './doubles.js';
import { expectPass, expectRules } from './expect/index.js';
import { blockForeignUses, rewriteFail } from './structure/foreign.js';
import { migrateStructure } from './structure/index.js';
import { structureRules } from './structure/rules.js';

export const pass: Pass = (file) => {
  blockForeignUses(file);
  rewriteFail(file);
  doublesPass(file);
  expectPass(file);
  adoptFromRuntime(file, migrateStructure(file));
  leaveJestGlobals(file);
};

export const rules: RuleDescription[] = [...structureRules, ...expectRules, ...doublesRules];

export default asTransform(pass);
