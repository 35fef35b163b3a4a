// All that needs a parser. It is a part of its own so that a run with a warm cache never loads one.
export { exportsOfFactory, exportsOfModule } from './exports.js';
export { hoistMocks } from './hoist.js';
export { callsImport } from './tree.js';
