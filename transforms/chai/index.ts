import { asTransform } from '../kit/jscodeshift.js';
import type { Pass, RuleDescription } from '../kit/transform.js';

export const rules: RuleDescription[] = [];

export const pass: Pass = (file) => {
  for (const module of ['chai', 'chai-as-promised', 'sinon-chai']) {
    if (file.text.includes(module)) file.traits.add(`uses:${module}`);
  }
};

export default asTransform(pass);
