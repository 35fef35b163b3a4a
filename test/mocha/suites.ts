// Bodies of suites that can share a run. Each logs its course, which must be the same as on Mocha.
export const SUITES: Record<string, string> = {
  'hook order': `
    for (const kind of [1, 2]) before(() => log('before ' + kind));
    describe('inner', () => {
      before('named', () => log('inner before'));
      beforeEach(() => log('inner each'));
      afterEach(() => log('inner after each 1'));
      afterEach(() => log('inner after each 2'));
      after(() => log('inner after'));
      it('a', () => log('a'));
    });
    it('declared after a suite', () => log('b'));
    beforeEach(async () => { await sleep(2); log('each'); });
    afterEach((done) => { log('after each'); done(); });
    after(() => log('after'));`,
  'turns of the event loop': `
    beforeEach(() => { process.nextTick(log, 'tick'); setImmediate(log, 'immediate'); });
    beforeEach(() => log('second hook'));
    it('follows its own hooks at once', () => { log('own'); process.nextTick(log, 'left by the test'); });
    afterEach(() => log('after each'));
    describe('inner', () => { it('waits', () => log('inner')); });`,
  'all tests skipped': `
    before(() => log('before')); beforeEach(() => log('each')); after(() => log('after'));
    it.skip('a', fail); xit('b', fail); it('c');`,
  'no tests': `before(() => log('before')); after(() => log('after')); [].forEach((n) => it(n, () => {}));`,
  'skipped suite': `
    describe.skip('inner', () => { log('body'); before(() => log('before')); it('a', () => log('a'));
      describe('deeper', () => { after(() => log('after')); it('b', () => log('b')); }); });
    xdescribe('x', () => { it('a', () => log('a')); });
    it('runs', () => {});`,
  'before throws': `
    before(() => fail()); before(() => log('second')); beforeEach(() => log('each')); after(() => log('after'));
    it('a', () => log('a'));
    describe('inner', () => { before(() => log('inner before')); after(() => log('inner after')); it('b', () => log('b')); });`,
  'beforeEach throws once': `
    let n = 0;
    describe('stopped', () => {
      beforeEach(() => { if (++n === 2) fail(); }); afterEach(() => log('after each')); after(() => log('after'));
      it('a', () => log('a'));
      describe('inner', () => {
        beforeEach(() => log('inner each')); afterEach(() => log('inner after each')); after(() => log('inner after'));
        it('b', () => log('b')); it('c', () => log('c'));
      });
      describe('later', () => { it('d', () => log('d')); });
    });
    describe('next', () => { it('e', () => log('e')); });`,
  'afterEach throws': `
    afterEach(() => log('outer'));
    describe('inner', () => {
      afterEach(() => fail()); afterEach(() => log('second')); after(() => log('after'));
      it('a', () => log('a')); it('b', () => log('b'));
    });
    describe('next', () => { it('c', () => log('c')); });`,
  'after throws': `after(() => fail()); after(() => log('second')); it('a', () => {});`,
  done: `
    it('waits', (finish) => { setTimeout(() => { log('late'); finish(); }, 5); });
    it('null', (done) => { done(null); });
    it('error', (done) => { setImmediate(done, new Error('no')); });
    it('text', (done) => { done('no'); });
    it('with a promise', (done) => { setImmediate(done); return Promise.resolve(); });
    it('with a thenable', (done) => { setImmediate(done); return { then() {} }; });
    it('throws in a callback', (done) => { setImmediate(fail); });
    it('next', () => log('next'));`,
  'returned values': `
    it('number', () => 5);
    it('thenable', () => ({ then: (_, reject) => setImmediate(reject, new Error('no')) }));
    it('rejects with nothing', () => Promise.reject());
    it('throws a text', () => { throw 'no'; });`,
  generator: `it('is not run', function* () { fail(); });`,
  'timeouts of tests': `
    it('never settles', () => new Promise(() => {})).timeout(10);
    it('never calls done', function (done) { this.timeout(10); });
    it('is busy', function () { this.timeout(10); busy(30); });
    it('is busy later', async function () { this.timeout(10); await null; busy(30); });
    it('has none', function () { this.timeout(0); return sleep(5); });
    it('waits for an unreferenced timer', () => new Promise((resolve) => setTimeout(resolve, 5).unref()));`,
  'timeout of a hook': `before(function (done) { this.timeout(10); }); it('a', () => log('a'));`,
  'timeout of a suite': `
    it('above', function () { const limit = this.timeout(); this.timeout(0); log(limit); });
    this.timeout('10ms'); this.slow(33);
    it('inherits', function () { log(this.slow()); return new Promise(() => {}); });
    it('extends', function () { this.timeout(60000); return sleep(30); });
    describe('inner', function () { log(this.timeout()); it('chained', () => sleep(30)).timeout(0); });`,
  'timeout chained to a suite': `
    describe('inner', () => { it('a', function () { log(this.timeout()); }); }).timeout(7000);`,
  'skip in a test': `
    afterEach(() => log('after each'));
    it('stops', function () { if (log) this.skip(); log('past'); });
    it('with done', function (done) { this.skip(); log('past'); });
    it('async', async function () { await null; this.skip(); log('past'); });
    it('next', () => log('next'));`,
  'skip from a callback': `
    it('stops', function (done) { setImmediate(() => { this.skip(); }); });
    it('next', () => log('next'));`,
  'skip in before': `
    before(function () { this.skip(); }); before(() => log('second')); beforeEach(() => log('each')); after(() => log('after'));
    it('a', () => log('a'));
    describe('inner', () => { it('b', () => log('b')); });`,
  'skip in beforeEach': `
    beforeEach(function () { if (this.currentTest.title === 'a') this.skip(); });
    beforeEach(() => log('second')); afterEach(() => log('after each'));
    it('a', () => log('a')); it('b', () => log('b'));
    describe('inner', () => { it('c', () => log('c')); });`,
  retries: `
    this.retries(2);
    let n = 0;
    before(() => log('before')); beforeEach(() => log('each'));
    afterEach(function () { log(this.currentTest.state + ' ' + this.currentTest.currentRetry()); });
    it('passes at last', function () { log(this.test.currentRetry()); if (++n < 3) fail(); });
    it('never passes', (done) => done(new Error('no')));
    it('has none', () => fail()).retries(0);`,
  'state on this': `
    this.ctx.early = 0;
    before(function () { this.a = 1; });
    it('shares', function () { this.b = 2; });
    it('reads', function () { log([this.early, this.a, this.b]); });
    describe('one', () => { beforeEach(function () { this.a = 3; }); it('shadows', function () { log([this.a, this.b]); }); });
    describe('two', () => { it('inherits', function () { log(this.a); }); });`,
  'test objects': `
    log([this.title, this.parent.root, this.fullTitle()]);
    before(function () { log([this.test.parent.title, this.test.parent.tests.length]); });
    afterEach(function () {
      const { title, state, err, parent, file } = this.currentTest;
      log([title, state, err && err.message, parent.title, file.endsWith('.js'), this.currentTest.isFailed()]);
    });
    it('a', () => {}); it('b', () => fail());
    describe('inner', () => { it('c', () => log('c')); });`,
  titles: `
    beforeEach(function () { log(this.currentTest.title); });
    it('own', function () { log(this.test.title); });
    for (const title of ['', 'x']) it(title, function named() {});`,
  'left behind': `
    it('an exit code', () => { process.exitCode = 3; });
    it('a stubbed stdout', async () => {
      const { write } = process.stdout;
      process.stdout.write = () => true;
      await sleep(2);
      process.stdout.write = write;
    });`,
  'own listener for uncaught errors': `
    it('takes the runner\\'s off', (done) => {
      const listener = process.listeners('uncaughtException').pop();
      process.removeListener('uncaughtException', listener);
      process.once('uncaughtException', () => { process.on('uncaughtException', listener); done(); });
      setImmediate(fail);
    });`,
};
