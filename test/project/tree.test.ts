import path from 'node:path';
import { expect, test } from 'vitest';
import { Tree } from '../../src/project/tree.js';
import { makeProject } from '../support/project.js';

test('an edit keeps the bytes of a Latin-1 file', () => {
  const file = path.join(makeProject({ 'a.js': Buffer.from('// caf\xe9\nold', 'latin1') }), 'a.js');
  const tree = new Tree();
  tree.write(file, tree.read(file).replace('old', 'new'));
  expect(tree.changes()[0].after).toEqual(Buffer.from('// caf\xe9\nnew', 'latin1'));
});

test('writing the same text is no change, and reset forgets edits', () => {
  const file = path.join(makeProject({ 'a.js': 'same' }), 'a.js');
  const tree = new Tree();
  tree.write(file, 'same');
  expect(tree.changes()).toEqual([]);
  tree.delete(file);
  expect(tree.exists(file)).toBe(false);
  tree.reset();
  expect(tree.read(file)).toBe('same');
});
