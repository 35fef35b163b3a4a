// Every fixture, saved in other ways: the migration must not notice, and must leave what it does not rewrite.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { loadPasses } from '../../src/plan/passes.js';
import { forEachChild, type Node } from '../../transforms/kit/ast.js';
import { standaloneOptions } from '../../transforms/kit/options.js';
import { parseSource } from '../../transforms/kit/parse.js';
import { transformText } from '../../transforms/kit/transform.js';
import { ROOT } from '../support/project.js';

// Shrinking hundreds of places takes minutes, and the failure shows the whole output anyway.
const RUNS = { seed: 7, numRuns: 3, endOnFailure: true };
const PASSES = { jest: await loadPasses('jest', true, true), mocha: await loadPasses('mocha', true, true) };
const FIXTURES = fs
  .readdirSync(path.join(ROOT, 'fixtures'), { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.input\.\w+$/.test(name));

const SPELLING = new Set(['start', 'end', 'loc', 'extra', 'raw', 'comments', 'errors']);

describe.each(FIXTURES)('%s', (name) => {
  const file = path.join(ROOT, 'fixtures', name);
  const input = fs.readFileSync(file, 'utf8');
  const options = standaloneOptions(file, {
    node: '20.19.0',
    hasTrait: () => false,
    config: { ui: /^mocha-(tdd|qunit|exports)/.exec(name)?.[1] },
  });

  function migrate(text: string) {
    const result = transformText(text, options, PASSES[name.startsWith('jest') ? 'jest' : 'mocha']);
    expect(
      result.findings.filter(({ kind }) => kind === 'blocked'),
      text,
    ).toEqual([]);
    return result.text;
  }
  function nodesOf(text: string) {
    const nodes: Node[] = [parseSource(file, text).program];
    for (const node of nodes) forEachChild(node, (child) => nodes.push(child));
    return nodes;
  }
  function meaningOf(text: string) {
    return JSON.stringify(parseSource(file, text).program, (key, value) => (SPELLING.has(key) ? undefined : value), 1);
  }
  const insert = (text: string, pieces: [number, string][]) =>
    pieces
      .toSorted(([a], [b]) => b - a)
      .reduce((rest, [at, piece]) => rest.slice(0, at) + piece + rest.slice(at), text);

  test('line ends, marks and headers pass through', () => {
    const savings = {
      crlf: (text: string) => text.replace(/\r?\n/g, '\r\n'),
      mark: (text: string) => `\uFEFF${text}`,
      'no final newline': (text: string) => text.trimEnd(),
      shebang: (text: string) => `#!/usr/bin/env node\n${text}`,
      licence: (text: string) => `/*\n * Copyright someone\n */\n\n${text}`,
    };
    const output = migrate(input);
    for (const [how, save] of Object.entries(savings)) expect(migrate(save(input)), how).toBe(save(output));
  });

  test("new code follows the file's style, and means the same", async () => {
    const style = { semi: false, singleQuote: false, useTabs: true, bracketSpacing: false, printWidth: 40 };
    // The object shows the style where the fixture has none.
    const sample = `${input}void { a: 1 };\n`;
    const restyled = await format(sample, { ...style, filepath: file, quoteProps: 'preserve' });
    const output = migrate(restyled);
    const tidy = (text: string) => format(text, { filepath: file, objectWrap: 'collapse', printWidth: 200 });
    expect(meaningOf(await tidy(output)), output).toBe(meaningOf(await tidy(migrate(sample))));
    const foreign = (text: string) =>
      [
        ...text.matchAll(/;$|^\t* +[^\s*]/gm),
        ...nodesOf(text).flatMap(({ type, start, end }) => {
          const source = text.slice(start ?? 0, end ?? 0);
          const isForeign =
            type === 'StringLiteral'
              ? /^'[^"]*$/.test(source)
              : /^Object(Ex|Pat)/.test(type) && source.startsWith('{ ');
          return isForeign ? [source] : [];
        }),
      ].map(String);
    const own = foreign(restyled);
    expect(
      foreign(output).filter((each) => !own.includes(each)),
      output,
    ).toEqual([]);
  });

  test('comments anywhere stay, and those that end a line swallow no code', () => {
    const nodes = nodesOf(input);
    const inText = nodes.filter(({ type }) => /^(TemplateElement|JSXText)$/.test(type));
    const edges = nodes
      .flatMap(({ start, end }) => [start ?? 0, end ?? 0])
      .filter((at) => !inText.some(({ start, end }) => at >= (start ?? 0) && at <= (end ?? 0)));
    // A line may end after these without ending the statement.
    const mayBreak = (at: number) => /[(,[{;]\s*$/.test(input.slice(Math.max(0, at - 20), at)) || input[at] === '.';
    const commentsOf = (text: string) => new Set(parseSource(file, text).comments?.map(({ value }) => value.trim()));
    const withComments = (places: number[], byLine: boolean) =>
      insert(
        input,
        places.map((at) => [at, byLine && mayBreak(at) ? ` // c${at}\n` : ` /* c${at} */ `]),
      );
    fc.assert(
      fc.property(fc.subarray([...new Set(edges)], { minLength: 10 }), (places) => {
        const [inline, byLine] = [false, true].map((kind) => {
          const text = withComments(places, kind);
          const output = migrate(text);
          const kept = commentsOf(output);
          expect(
            [...commentsOf(text)].filter((each) => !kept.has(each)),
            output,
          ).toEqual([]);
          return output;
        });
        expect(meaningOf(byLine) === meaningOf(inline), byLine).toBe(true);
      }),
      RUNS,
    );
  });

  test('code between rewrites keeps every byte', () => {
    const starts = nodesOf(input).flatMap((node) =>
      node.type === 'BlockStatement' ? node.body.map(({ start }) => start ?? 0) : [],
    );
    const bystander = (at: number) => `void [ ${at} ,\t"é" , 0X1F,\`a \r\n  b\n\` ]  ; // ${at}\t\r\n`;
    fc.assert(
      fc.property(fc.subarray(starts), (chosen) => {
        const output = migrate(
          insert(
            input,
            chosen.map((at) => [at, bystander(at)]),
          ),
        );
        for (const at of chosen) expect(output).toContain(bystander(at));
      }),
      RUNS,
    );
  });
});
