import { asTransform } from '../kit/jscodeshift.js';
import type { Pass, RuleDescription } from '../kit/transform.js';

export const rules: RuleDescription[] = [];

export const pass: Pass = (file) => {
  if (file.text.includes('should')) file.traits.add('uses:should');
};

export default asTransform(pass);
