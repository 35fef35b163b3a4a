import { pass } from '../../transforms/mocha/index.js';
import { testFixtures } from '../support/fixtures.js';

testFixtures('mocha', 'mocha', [pass]);
for (const ui of ['tdd', 'qunit', 'exports']) testFixtures(`mocha-${ui}`, 'mocha', [pass], { config: { ui } });
