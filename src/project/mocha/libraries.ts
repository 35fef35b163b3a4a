// Packages that work through Mocha's globals, and those that cannot work without Mocha itself.
import type { Config } from '../../../runtime/src/config/schema.js';
import { dependenciesOf, installedManifest, packageNameOf, readManifest } from '../packages.js';
import type { Reading } from './read-config.js';

const DECLARES_TESTS =
  /mocha|^(@testing-library\/(react|vue|svelte|preact)|leche|promises-aplus-tests|babel-plugin-tester|sazerac|given2|snap-shot-it|it-each)$/;
const ONLY_TOOLING =
  /^(@types\/|eslint-|karma-|grunt-|gulp-|@wdio\/|@stryker)|^(ts-)?mocha$|report|awesome|^mocha-(multi|clean)$/;
/** They change how Mocha calls a test. Without them a generator's body, for one, would pass unrun. */
const PATCHES_MOCHA =
  /^(co-mocha|mocha-(co|generators|prepare(-promise)?|as-promised|plugin-co)|mocha\.parallel|bdd-lazy-var)$/;

const namesOf = ({ tree, directory }: Reading): string[] => Object.keys(dependenciesOf(readManifest(tree, directory)));

export function needsGlobals(reading: Reading): boolean {
  const declaresTests = (name: string): boolean =>
    !ONLY_TOOLING.test(name) &&
    (DECLARES_TESTS.test(name) || !!installedManifest(reading.directory, name)?.peerDependencies?.mocha);
  return namesOf(reading).some(declaresTests);
}

/** Why no file of the suite can move, if so. */
export function obstacleOfSuite(
  reading: Reading,
  { ui = 'bdd', require = [] }: Config,
  files: string[],
): string | undefined {
  if (!/^(bdd|tdd|qunit|exports)$/.test(ui)) return `it is written for the custom interface ${ui}`;
  const isLoaded = (name: string): boolean =>
    require.some((each) => packageNameOf(each) === name) ||
    files.some((file) => [`'${name}`, `"${name}`].some((text) => reading.tree.original(file)?.includes(text)));
  const plugin = namesOf(reading).find((name) => PATCHES_MOCHA.test(name) && isLoaded(name));
  return plugin && `${plugin} changes Mocha itself`;
}
