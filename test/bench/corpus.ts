// Generated Jest projects. Their matchers are mixed about as in public projects.
import { jestManifest } from '../support/cli.js';

const SUBJECT = `const cart = (size) => ({ size, label: 'cart ' + size, items: ['a', 'b'], notify: (send) => send(size) });
const parse = (text) => {
  throw new Error('not a number: ' + text);
};
`;
const TYPED_SUBJECT = SUBJECT.replace('(size)', '(size: number)')
  .replace('(send)', '(send: (size: number) => void)')
  .replace('(text)', '(text: string)')
  .replaceAll('const ', 'export const ');

const BODIES = [
  (n) => `expect(cart(${n}).size).toBe(${n});\nexpect(cart(${n}).label).not.toBe('');`,
  (n) =>
    `const { size, items } = cart(${n});\n\nexpect({ size, items }).toEqual({\n  size: ${n},\n  items: ['a', 'b'],\n});`,
  (n) =>
    `const send = jest.fn();\ncart(${n}).notify(send);\nexpect(send).toHaveBeenCalledTimes(1);\nexpect(send).toHaveBeenCalledWith(${n});`,
  (n) =>
    `// The message names the input.\nexpect(() => parse('x${n}')).toThrow('x${n}');\nexpect(cart(${n}).label).toMatch(/^cart/);`,
  (n) =>
    `expect(cart(${n}).items).toContain('a');\nexpect(cart(${n}).size).toBeGreaterThan(-1);\nexpect(cart(${n}).items).toEqual(['a', 'b']);`,
];

function testFile(file: number, tests: number, isTyped: boolean) {
  const head = isTyped ? "import { cart, parse } from '../cart';" : "const { cart, parse } = require('../cart');";
  const cases = Array.from({ length: tests }, (_, n) => {
    const body = BODIES[n % BODIES.length](file * tests + n).replace(/^(?=.)/gm, '    ');
    return `  it('handles case ${n}', () => {\n${body}\n  });\n`;
  });
  return `${head}\n\ndescribe('cart ${file}', () => {\n${cases.join('\n')}});\n`;
}

/** A test is about seven lines. */
export function corpus(files: number, testsPerFile: number, isTyped = false) {
  const extension = isTyped ? 'ts' : 'js';
  const tests = Array.from({ length: files }, (_, n) => [
    `test/cart${n}.test.${extension}`,
    testFile(n, testsPerFile, isTyped),
  ]);
  const compilerOptions = {
    strict: true,
    esModuleInterop: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'commonjs',
    types: ['jest', 'node'],
  };
  const subject = isTyped
    ? {
        'package.json': jestManifest({ jest: { preset: 'ts-jest' } }),
        'cart.ts': TYPED_SUBJECT,
        'tsconfig.json': { compilerOptions },
      }
    : { 'package.json': jestManifest(), 'cart.js': `${SUBJECT}module.exports = { cart, parse };\n` };
  return { ...subject, ...Object.fromEntries(tests) };
}
