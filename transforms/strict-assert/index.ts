import { asTransform } from '../kit/jscodeshift.js';
import type { Pass, RuleDescription } from '../kit/transform.js';

export const rules: RuleDescription[] = [];

export const pass: Pass = () => {};

export default asTransform(pass);
