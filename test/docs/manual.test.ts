// `npm run docs` writes what these tests compare.
import fs from 'node:fs';
import path from 'node:path';
import prettier from 'prettier';
import { expect, test } from 'vitest';
import { renderJestConfigTables } from '../../src/project/jest/manual.js';
import { renderMochaConfigTable } from '../../src/project/mocha/manual.js';
import { CORNERS } from '../../transforms/kit/corners.js';
import { cli, jestManifest, makeRepository, read } from '../support/cli.js';
import { ROOT } from '../support/project.js';

const TITLES = {
  jest: 'Jest',
  mocha: 'Mocha',
  chai: 'Chai',
  should: 'Should.js',
  sinon: 'Sinon',
  'strict-assert': "Node's loose assertions",
};

async function expectPage(name, text) {
  const filepath = path.join(ROOT, 'docs', name);
  await expect(
    await prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath }),
  ).toMatchFileSnapshot(filepath);
}

const cell = (text = '') => text.replaceAll('|', '\\|').replaceAll('\n', ' ');
const code = (text) => (!text ? '' : text.includes('`') ? `\`\` ${cell(text)} \`\`` : `\`${cell(text)}\``);

test.each(Object.entries(TITLES))('the page of the %s transform lists its rules', async (name, title) => {
  const { rules } = await import(`../../transforms/${name}/index.ts`);
  const rows = rules.map(
    ({ rule, from, to, fidelity, note }) =>
      `| ${code(from)} | ${code(to)} | ${fidelity} | ${cell(note)} | ${code(rule)} |`,
  );
  const intro =
    'Generated from the rules. A call with no native form keeps its text; [fidelities and corners](../rules.md) are explained apart.';
  const table = ['| Before | After | Fidelity | Notes | Rule |', '| --- | --- | --- | --- | --- |', ...rows].join('\n');
  await expectPage(`rules/${name}.md`, `# ${title}\n\n${intro}\n\n<!-- prettier-ignore -->\n${table}\n`);
});

test.each([
  ['jest-configuration.md', renderJestConfigTables],
  ['mocha-configuration.md', renderMochaConfigTable],
  [
    'rules.md',
    () =>
      Object.values(CORNERS)
        .map(({ description }) => `- ${description}\n`)
        .join(''),
  ],
])('the generated part of %s is current', async (name, render) => {
  const [before, , after] = read(ROOT, `docs/${name}`).split(/<!-- \/?generated -->/);
  await expectPage(name, `${before}<!-- generated -->\n\n${render()}\n<!-- /generated -->${after}`);
});

test('every flag is in the manual', async () => {
  const flags = (await cli(ROOT, ['--help'])).stdout.match(/(?<= )--[a-z-]+/g);
  expect(flags.length).toBeGreaterThan(10);
  expect(flags.filter((flag) => !read(ROOT, 'docs/command-line.md').includes(`\`${flag}`))).toEqual([]);
});

test('every link in the manual leads to a page and a heading', () => {
  const docs = fs.readdirSync(path.join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
  const anchors = (page) =>
    [...read(ROOT, page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', ...docs.map((name) => `docs/${name}`)].flatMap((page) => {
    const prose = read(ROOT, page).replace(/```[^]*?```|`[^`\n]*`/g, '');
    return [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      const isSound = fs.existsSync(path.join(ROOT, target)) && (!anchor || anchors(target).includes(anchor));
      return isSound ? [] : [`${page}: ${link}`];
    });
  });
  expect(broken).toEqual([]);
});

test("the README's example is what a migration writes", async () => {
  const [before, after] = [...read(ROOT, 'README.md').matchAll(/```js\n([^]*?)```/g)].map(([, text]) => text);
  const cwd = makeRepository({ 'package.json': jestManifest(), 'test/shop.test.js': before });
  await cli(cwd, ['--no-install']);
  expect(read(cwd, 'test/shop.test.js')).toBe(after);
});
