export const HELP = `Usage: run-node-test [flags] [files...]

Runs the tests that node-test.config.json selects, on node:test.
After Jest, files are filters: a path, or else a pattern. After Mocha, they replace "spec".

Selecting
  --config <file>           use this file, not the nearest node-test.config.json
  --project <name>          only this project; repeatable
  --shard <part/total>      only this share of the files
  --grep, -t <pattern>      only tests whose full name matches
  --invert                  only tests whose full name does not
  --file <file>             load first; repeatable (after Mocha)
  --ignore <glob>           leave out; repeatable (after Mocha)
  --extension <list>        of the files in a folder (after Mocha)
  --recursive               search folders below too (after Mocha)
  --sort                    sort the files (after Mocha)
  --list                    print the files and run nothing
  --pass-with-no-tests      succeed when no file is selected

Running
  --isolation process|none  a process for each file, or one for all
  --max-workers <n|n%>      processes at a time; default: every core
  --timeout <ms>            for each test and hook; 0 for none
  --retries <n>             run a failed test again (after Mocha)
  --bail[=n]                stop after one failure, or n
  --force-exit              exit when the tests end, despite open handles
  --require, -r <module>    load before the tests; repeatable
  --ui <name>               bdd, tdd, qunit or exports (after Mocha)
  --check-leaks             fail a test that adds a global (after Mocha)
  --forbid-only             fail on .only
  --forbid-pending          fail on a skipped test
  --watch                   run again when a file changes
  --alongside <command...>  also run the old runner; takes the rest of the line

Reporting
  --reporter <name>[=file]  spec, tap, dot, junit or a module; repeatable
  --coverage, --no-coverage
  --update-snapshots, -u    rewrite snapshots that differ
  --ci                      fail on a missing snapshot instead of writing it
  --help, -h

Any other flag goes on to node, for example --inspect-brk or --test-name-pattern.
`;
