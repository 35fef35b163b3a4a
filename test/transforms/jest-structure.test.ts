import { pass } from '../../transforms/jest/index.js';
import { testFixtures } from '../support/fixtures.js';

testFixtures('jest-structure', 'jest', [pass]);
