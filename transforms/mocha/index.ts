import { asTransform } from '../kit/jscodeshift.js';
import type { Pass } from '../kit/transform.js';
import { migrateExports } from './exports.js';
import { checkImports, leaveMocha } from './imports.js';
import { ADAPTER, interfaceOf } from './names.js';
import { migrateStructure } from './structure.js';
import { addTraits } from './traits.js';

export { rules } from './rules.js';

export const pass: Pass = (file) => {
  addTraits(file);
  checkImports(file);
  if (interfaceOf(file) === 'exports' && file.options.role === 'test') migrateExports(file);
  for (const node of file.options.config.delay ? file.globals('run') : []) file.adopt(node, file.use(ADAPTER, 'run'));
  leaveMocha(file, migrateStructure(file));
};

export default asTransform(pass);
