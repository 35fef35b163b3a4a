import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Builds what the tests run, and gives them one scratch folder that goes when they end. */
export default function setup() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'to-node-test-'));
  process.env.TEST_SCRATCH = scratch;
  return () => fs.rmSync(scratch, { recursive: true, force: true });
}
