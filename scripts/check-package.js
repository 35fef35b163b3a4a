// Checks both packages as they are packed, with publint and are-the-types-wrong. Run it after a build with --types.
import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'to-node-test-'));

function check(command) {
  console.log(`> ${command}`);
  if (spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

try {
  execSync(`npm pack --ignore-scripts --silent --pack-destination "${scratch}"`, { cwd: root });
  const tool = path.join(scratch, fs.readdirSync(scratch)[0]);
  const transforms = fs
    .readdirSync(path.join(root, 'dist/transforms'))
    .flatMap((name) => (name.endsWith('.cjs') ? [`transforms/${path.parse(name).name}`] : []));
  check(`publint run "${tool}" --strict`);
  // The library is an ES module, which every supported Node can also require.
  check(`attw "${tool}" --profile node16 --ignore-rules cjs-resolves-to-esm --entrypoints . ${transforms.join(' ')}`);
  check('publint run dist/runtime.tgz --strict');
  check('attw dist/runtime.tgz');
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
