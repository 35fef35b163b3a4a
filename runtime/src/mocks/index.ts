import { ModuleMocker } from 'jest-mock';

/** The one owner of all Jest-style mocks in the process, automatic ones too. */
export const moduleMocker = new ModuleMocker(globalThis);
