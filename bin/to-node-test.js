#!/usr/bin/env node
const { readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

// A Node other than the one that built the cache ignores it.
const filename = require.resolve('../dist/cli.script');
const cachedData = readFileSync(require.resolve('../dist/cli.cache'));
const cli = {};
new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()(
  cli,
  require,
  pathToFileURL(filename).href,
);
cli.exports.main(process.argv.slice(2)).then((code) => (process.exitCode = code));
