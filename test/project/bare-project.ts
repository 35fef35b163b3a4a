import fs from 'node:fs';
import path from 'node:path';
import { writeFiles, type Files } from '../support/project.js';

/** A repository before `npm install`: no package resolves from it. */
export function makeBareProject(files: Files, prefix = 'bare-') {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(process.env.TEST_SCRATCH, prefix)));
  fs.mkdirSync(path.join(folder, '.git'));
  writeFiles(folder, { 'package.json': { name: 'bare', private: true }, ...files });
  return folder;
}
