import { onlyFiles } from './record.js';

module.exports = (files: string[]): { filtered: (string | { test: string })[] } => {
  const kept = files.filter((file) => onlyFiles?.has(file));
  return {
    filtered: Number.parseInt(process.env.TO_NODE_TEST_JEST ?? '', 10) >= 30 ? kept : kept.map((test) => ({ test })),
  };
};
