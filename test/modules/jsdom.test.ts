import { expect, test } from 'vitest';
import { environmentOf } from '../../runtime/src/environment/docblock.js';
import { runLauncher } from '../support/project.js';
import { expectSameVerdicts, migratedProject } from './support.js';

// Spelled out, vitest would take it for its own.
const PRAGMA = ['@jest', 'environment'].join('-');

test('the window behaves as in Jest, and the process ends', async () => {
  await expectSameVerdicts({
    shared: {
      testEnvironment: 'jsdom',
      testEnvironmentOptions: { url: 'http://localhost/shared', userAgent: 'agent' },
    },
    runtime: { injectGlobals: true },
    files: {
      'node_modules/dual/package.json': { exports: { browser: './web.js', node: './node.js' } },
      'node_modules/dual/node.js': `module.exports = 'node';`,
      'node_modules/dual/web.js': `module.exports = 'web';`,
      'window.test.js': `/**
         * ${PRAGMA}-options {"url": "http://localhost/own",
         *   "html": "<p id=given>text</p>"}
         */
        // require runtime
        setInterval(() => {}, 1000);
        afterAll(async () => { await new Promise((resolve) => setTimeout(resolve, 5)); document.body.append('open'); });
        test('window is the global object', () => {
          for (const each of [window, self, top, global, document.defaultView]) expect(each === globalThis).toBe(true);
          expect([window instanceof Window, String(window)]).toEqual([true, '[object Window]']);
        });
        test('options', () => expect([location.pathname, navigator.userAgent, given.textContent]).toEqual(['/own', 'agent', 'text']));
        test('events name the window', () => {
          const seen = [];
          addEventListener('click', function (event) { seen.push(event.currentTarget === window, event.view === window, this === window); }, { once: true });
          window.onresize = (event) => seen.push(event.target === window);
          document.body.dispatchEvent(new MouseEvent('click', { bubbles: true, view: window }));
          window.dispatchEvent(new Event('resize'));
          expect(seen).toEqual([true, true, true, true]);
        });
        test('timers are numbers, and what only Node has is gone', () =>
          expect([typeof setTimeout(() => {}), typeof setImmediate, typeof fetch]).toEqual(['number', 'undefined', 'undefined']));
        test('an unknown name still throws', () => { expect(() => unknownName).toThrow(ReferenceError); expect(() => { 'use strict'; unknownName = 1; }).toThrow(ReferenceError); });
        test('a write to what is read-only is ignored', () => { 'use strict'; global.window = global.navigator = undefined; expect([window, typeof navigator]).toEqual([globalThis, 'object']); });
        test('errors are of the same realm', () => expect(() => document.body.appendChild(1)).toThrow(TypeError));
        test('scripts share the globals', () => {
          window.input = 2;
          document.body.append(Object.assign(document.createElement('script'), { text: 'var output = input * 2' }));
          document.body.innerHTML = '<b onclick="output++"></b>';
          document.querySelector('b').click();
          expect(window.output).toBe(5);
        });
        test('storage and history', () => {
          localStorage.setItem('a', 1);
          history.pushState({}, '', '/next');
          expect([localStorage.a, location.pathname]).toEqual(['1', '/next']);
        });
        test('the browser export of a package', () => expect(require('dual')).toBe('web'));
        test('jsdom keeps real timers', async () => {
          jest.useFakeTimers();
          const reader = new FileReader();
          await new Promise((resolve) => { reader.onload = resolve; reader.readAsText(new Blob(['a'])); });
          jest.useRealTimers();
          expect(reader.result).toBe('a');
        });
        const clickThatThrows = () => {
          const spy = jest.spyOn(console, 'error').mockImplementation(() => {});
          Object.assign(document.createElement('b'), { onclick() { throw new Error('in listener'); } }).click();
          expect(spy).toHaveBeenCalledTimes(1);
          spy.mockRestore();
        };
        test('an error in a listener fails', clickThatThrows);
        test('unless the page listens for errors', () => { addEventListener('error', () => {}); clickThatThrows(); });`,
      'node.test.js': `/** ${PRAGMA} node */\n// require runtime
        test('a docblock picks the environment', () => expect([typeof document, require('dual')]).toEqual(['undefined', 'node']));`,
      'react.test.js': `require('@testing-library/jest-dom');
        const { createElement, useEffect, useState } = require('react');
        const { render, screen } = require('@testing-library/react');
        // require runtime
        function Late() {
          const [text, setText] = useState('wait');
          useEffect(() => void setTimeout(setText, 900, 'done'), []);
          return createElement('p', null, text);
        }
        test('findBy drives fake timers', async () => {
          jest.useFakeTimers();
          const start = Date.now();
          render(createElement(Late));
          expect(await screen.findByText('done')).toBeInTheDocument();
          expect(Date.now() - start).toBe(900);
          jest.useRealTimers();
        });
        test('the page is cleaned', () => expect(document.body).toBeEmptyDOMElement());`,
    },
  });
});

test.each([
  ['', 'node', {}],
  [`/** ${PRAGMA} jsdom */`, 'jsdom', {}],
  [`\uFEFF/*\r\n * Text\r\n * ${PRAGMA} jest-environment-jsdom\r\n */`, 'jsdom', {}],
  [`/**\n * ${PRAGMA}\tjsdom\n */`, 'jsdom', {}],
  [`/** ${PRAGMA} ./custom.js */`, './custom.js', {}],
  [`/** ${PRAGMA}-options {"a": 1} */`, 'node', { a: 1 }],
  [`code();\n/** ${PRAGMA} jsdom */`, 'node', {}],
  [`// ${PRAGMA} jsdom`, 'node', {}],
])('environmentOf reads %j', (text, name, options) => {
  expect(environmentOf({}, text)).toEqual({ name, options });
});

test('a suite from before Jest 27 keeps setImmediate', async () => {
  const directory = migratedProject({
    shared: { testEnvironment: 'jsdom' },
    runtime: { injectGlobals: true, fromVersion: 26 },
    files: {
      'a.test.js': `test('waits', () => new Promise((resolve) => window.setImmediate(resolve, document.body)));`,
    },
  });
  const { verdicts, output } = await runLauncher(directory);
  expect(verdicts, output).toEqual({ waits: 'pass' });
});

test('options that are no JSON are named', () => {
  expect(() => environmentOf({}, `/** ${PRAGMA}-options {a} */`)).toThrow(`${PRAGMA}-options is no JSON`);
});
