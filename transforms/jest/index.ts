import { asTransform } from '../kit/jscodeshift.js';
import type { Pass, RuleDescription } from '../kit/transform.js';
import { adoptFromRuntime, leaveJestGlobals } from './adopt.js';
import { doublesPass, doublesRules } from './doubles.js';
import { expectPass, expectRules } from './expect/index.js';

export const pass: Pass = (file) => {
  doublesPass(file);
  expectPass(file);
  adoptFromRuntime(file, new Set());
  leaveJestGlobals(file);
};

export const rules: RuleDescription[] = [...expectRules, ...doublesRules];

export default asTransform(pass);
