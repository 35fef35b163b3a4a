import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lineOfJson, readJson, removeJson, setJson } from '../../src/project/json-edit.js';
import { Tree } from '../../src/project/tree.js';

const FILE = '/nowhere/file.json';

function treeWith(text) {
  const tree = new Tree();
  tree.write(FILE, text);
  return tree;
}

describe('setJson', () => {
  it.each([
    [
      'a BOM, CRLF, tabs and no final newline',
      '\uFEFF{\r\n\t"a": 1\r\n}',
      ['b', 'c'],
      2,
      '\uFEFF{\r\n\t"a": 1,\r\n\t"b": {\r\n\t\t"c": 2\r\n\t}\r\n}',
    ],
    ['a comment at the end of a line', '{\n  "a": 1 // one\n}\n', ['b'], 2, '{\n  "a": 1, // one\n  "b": 2\n}\n'],
    ['trailing commas', '{\n  "a": 1,\n}\n', ['b'], 2, '{\n  "a": 1,\n  "b": 2,\n}\n'],
    ['a one-line object', '{\n  "s": { "a": 1 }\n}\n', ['s', 'b'], [1, 2], '{\n  "s": { "a": 1, "b": [1, 2] }\n}\n'],
    ['minified text', '{"a":1}', ['b'], 2, '{"a":1,"b":2}'],
    ['an empty object', '{\n    "s": {}\n}\n', ['s', 'b'], 2, '{\n    "s": {\n        "b": 2\n    }\n}\n'],
    ['a one-line array', '{\n  "t": ["a"]\n}\n', ['t', 1], 'b', '{\n  "t": ["a", "b"]\n}\n'],
    [
      'the order of dependencies',
      '{\n  "devDependencies": {\n    "a": "1",\n    // why\n    "c": "1"\n  }\n}',
      ['devDependencies', 'b'],
      '2',
      '{\n  "devDependencies": {\n    "a": "1",\n    "b": "2",\n    // why\n    "c": "1"\n  }\n}',
    ],
  ])('keeps %s', (_, before, path, value, after) => {
    const tree = treeWith(before);
    setJson(tree, FILE, path, value);
    expect(tree.read(FILE)).toBe(after);
  });
});

describe('removeJson', () => {
  it.each([
    ['{\r\n  "a": 1, // one\r\n  "b": 2\r\n}', ['b'], '{\r\n  "a": 1 // one\r\n}'],
    ['{\n  "a": 1,\n  // two\n  "b": 2\n}', ['a'], '{\n  // two\n  "b": 2\n}'],
    ['{ "t": ["a", "b", "c"] }', ['t', 1], '{ "t": ["a", "c"] }'],
    ['{ "a": 1, "b": 2 }', ['b'], '{ "a": 1 }'],
    ['{\n  "s": {\n    "a": 1\n  }\n}', ['s', 'a'], '{\n  "s": {}\n}'],
    ['{ "a": 1 }', ['x', 'y'], '{ "a": 1 }'],
  ])('%j without %j', (before, path, after) => {
    const tree = treeWith(before);
    removeJson(tree, FILE, path);
    expect(tree.read(FILE)).toBe(after);
  });
});

it('adds a key and removes it again without a trace', () => {
  const object = fc.dictionary(fc.stringMatching(/^[a-z]{1,3}$/), fc.jsonValue({ maxDepth: 2 }), { minKeys: 1 });
  const property = fc.property(
    object,
    fc.constantFrom(0, 2, '\t'),
    fc.jsonValue({ maxDepth: 2 }),
    (start, indent, value) => {
      const before = JSON.stringify({ dependencies: start }, null, indent);
      const tree = treeWith(before);
      setJson(tree, FILE, ['dependencies', 'middle'], value);
      expect(JSON.parse(tree.read(FILE))).toEqual(
        JSON.parse(JSON.stringify({ dependencies: { ...start, middle: value } })),
      );
      removeJson(tree, FILE, ['dependencies', 'middle']);
      expect(tree.read(FILE)).toBe(before);
    },
  );
  fc.assert(property, { seed: 1 });
});

it('gives the line of a key, or of its nearest parent', () => {
  const tree = treeWith('{\n  "a": {\n    "b": 1\n  }\n}');
  expect([lineOfJson(tree, FILE, ['a', 'b']), lineOfJson(tree, FILE, ['a', 'x'])]).toEqual([3, 2]);
});

it('names the file, line and cause of a syntax error', () => {
  expect(() => readJson(treeWith('{\n  "a" 1\n}'), FILE)).toThrow(`${FILE}:2 is not valid JSON: colon expected`);
});
