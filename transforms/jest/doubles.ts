import type { Pass, RuleDescription } from '../kit/transform.js';
import { rewriteMocks } from './mocks/index.js';
import { mockRules } from './mocks/rules.js';
import { moduleRules, rewriteModules } from './modules/index.js';
import { rewriteTimers, timerRules } from './timers/index.js';
import { typeRules } from './types/index.js';

/** Mocks, spies, the clock, module functions and their types. */
export const doublesPass: Pass = (file) => {
  rewriteModules(file);
  rewriteTimers(file);
  rewriteMocks(file);
};

export const doublesRules: RuleDescription[] = [...mockRules, ...timerRules, ...moduleRules, ...typeRules];
