// Which packages exist for the sake of a runner.
import type { Runner } from '../suite.js';

const JEST_TOOLING = [
  /^(jest|jest-cli|jest-config|jest-circus|jest-jasmine2|jest-resolve|@types\/jest|@jest\/.*)$/,
  /^(ts-jest|babel-jest|@swc\/jest|@swc-node\/jest|@sucrase\/jest-plugin|esbuild-jest|jest-esbuild|ts-jest-resolver)$/,
  /^(babel-preset-jest|babel-plugin-jest-hoist|jest-pnp-resolver|jest-ts-webcompat-resolver)$/,
  /^jest-(environment|watch|runner|transform|preset)-/,
  /^jest-(junit|sonar|stare|teamcity|coverage-badges|.*-reporters?|.*-transform(er)?)$/,
];

const MOCHA_TOOLING = [
  /^(mocha|@types\/mocha|ts-mocha|choma|mochawesome.*|mocha-multi(-reporters)?|mocha-clean|mocha-.*-reporter)$/,
];

export const isJestTooling = (name: string): boolean => JEST_TOOLING.some((pattern) => pattern.test(name));

export function isToolingOf(runner: Runner, name: string): boolean {
  return runner === 'jest' ? isJestTooling(name) : MOCHA_TOOLING.some((pattern) => pattern.test(name));
}

/** Chai, Should.js, Sinon and their plugins. */
export const isAssertionLibrary = (name: string): boolean => /^(chai|sinon|should)(-|$)|-chai$/.test(name);

/** ESLint's plugins for a runner, by the short names that rules start with. */
export const LINT_PLUGINS: Record<Runner, string[]> = {
  jest: ['jest', 'jest-formatting', 'jest-async'],
  mocha: ['mocha', 'mocha-no-only', 'mocha-cleanup'],
};

/** Programs of a runner, and programs that start it from the project's own copy. */
export const COMMANDS: Record<Runner, string[]> = {
  jest: ['jest'],
  mocha: ['mocha', '_mocha', 'ts-mocha'],
};

/** Packages that load the project's copy of the runner. */
export const HOSTS: Record<Runner, RegExp> = {
  jest: /^(@stryker-mutator\/jest-runner|@nx\/jest|@nrwl\/jest|@angular-builders\/jest|detox|gulp-jest|grunt-jest)$/,
  mocha:
    /^(karma-mocha|mochapack|mocha-webpack|mocha-loader|@stryker-mutator\/mocha-runner|grunt-mocha.*|gulp-spawn-mocha|mochify)$/,
};

export const typesPackageOf = (name: string): string => `@types/${name.replace(/^@(.*)\//, '$1__')}`;
