import { placeOf } from '../../doubles/places.js';
import type { SourceFile } from '../../kit/source-file.js';
import { JEST_GLOBALS } from '../api.js';
import { callsNamed, packagesOf, usageOf, type JestCall } from './calls.js';

const SHARED = /^(fn|spyOn|replaceProperty|(clear|reset|restore)AllMocks|useFakeTimers)$/;
const MOVES_CLOCK = /Timers|SystemTime|Ticks/;
const MAKES_MODULE_MOCKS =
  /^(mock|doMock|setMock|requireMock|\w+FromModule|enableAutomock|autoMockOn|unstable_mockModule)$/;

/** Tells the files that load this helper what it does to their mocks and their clock. */
export function shareFacts(file: SourceFile, hasForeignUse: boolean): void {
  if (file.options.role !== 'helper') return;
  for (const name of usageOf(file).names) {
    if (SHARED.test(name)) file.traits.add(`jest-doubles:${name}`);
    if (MOVES_CLOCK.test(name)) file.traits.add('jest-doubles:clock');
  }
  const isOnCall = ({ call }: JestCall): boolean => placeOf(file, call).kind === 'unknown';
  if (callsNamed(file, /^(clear|reset)AllMocks$/).some(isOnCall)) file.traits.add('jest-doubles:sweepOnCall');
  if (hasForeignUse) file.traits.add('jest-doubles:foreignUse');
  if (packagesOf(file).some(isMockPackage)) file.traits.add('jest-doubles:fn');
  if (packagesOf(file).some(isTestingLibrary)) file.traits.add('jest-doubles:clock');
}

export const inHelpers = (file: SourceFile, fact: string): boolean => file.hasTrait('imports', `jest-doubles:${fact}`);

/** A package that makes or takes Jest's mocks, such as jest-when or jest-mock-extended. */
export const isMockPackage = (module: string): boolean =>
  /^[^.].*jest|^jest/.test(module) && module !== JEST_GLOBALS && !/jest-dom|jest-extended/.test(module);

export const isTestingLibrary = (module: string): boolean => /^@testing-library\/(?!jest-dom)/.test(module);

export function mocksModules(file: SourceFile): boolean {
  const { automock, packageMocks = {} } = file.options.config;
  const isOwn = [...usageOf(file).names].some((name) => MAKES_MODULE_MOCKS.test(name));
  const isConfigured = automock === true || Object.keys(packageMocks ?? {}).length > 0;
  return (isOwn && !file.traits.has('mock.module')) || isConfigured || file.hasTrait('imports', 'module-mocks');
}

/** Whether a Jest mock that this file did not make can turn up in it. */
export function hasForeignMocks(file: SourceFile): boolean {
  const { setupFiles, setupFilesAfterEnv } = file.options.config;
  const setup = [setupFiles, setupFilesAfterEnv].flat().filter((each) => typeof each === 'string');
  return (
    usageOf(file).isOpaque ||
    mocksModules(file) ||
    packagesOf(file).some(isMockPackage) ||
    setup.some((each) => /jest-[\w-]*mock/.test(each)) ||
    ['fn', 'spyOn', 'replaceProperty'].some((name) => inHelpers(file, name))
  );
}
