#!/usr/bin/env node
require('../dist/launcher.js').main(process.argv.slice(2));
