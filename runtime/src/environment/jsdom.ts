// A window from the project's own jsdom, set up as Jest's environment did.
import { loadTool } from '../compile/job.js';
import { exposeWindow, runScriptsHere, type DomWindow } from './globals.js';

interface VirtualConsole {
  on(event: string, listener: (...values: unknown[]) => void): void;
}

interface Jsdom {
  JSDOM: new (html: string, options: object) => { window: DomWindow };
  VirtualConsole: new () => VirtualConsole;
  ResourceLoader?: new (options: object) => object;
}

function virtualConsoleOf(jsdom: Jsdom): VirtualConsole {
  const virtualConsole = new jsdom.VirtualConsole();
  // Looked up on each call, since tests spy on the console.
  const methods = console as unknown as Record<string, (...values: unknown[]) => void>;
  for (const name of ['log', 'info', 'warn', 'error', 'debug'])
    virtualConsole.on(name, (...values) => methods[name]?.(...values));
  virtualConsole.on('jsdomError', (error) => console.error(error));
  return virtualConsole;
}

/** jsdom catches what a listener or timer throws. It fails the running test, unless the page listens for errors. */
function reportErrors(window: DomWindow): void {
  let listeners = 0;
  window.addEventListener('error', ({ error }) => {
    if (listeners === 0 && error != null) process.emit('uncaughtException', error as Error);
  });
  const counting = (method: (...values: never[]) => void, step: number) =>
    function (...values: never[]): void {
      if (values[0] === 'error') listeners += step;
      method.apply(window, values);
    };
  window.addEventListener = counting(window.addEventListener, 1) as DomWindow['addEventListener'];
  window.removeEventListener = counting(window.removeEventListener, -1) as DomWindow['removeEventListener'];
}

/** Closing stops the window's timers, which would keep the process alive. It must follow the file's own `after` hooks. */
function closeAtEnd(close: () => void): void {
  const { after, beforeEach } = require('node:test') as typeof import('node:test');
  const { AsyncResource } = require('node:async_hooks') as typeof import('node:async_hooks');
  const root = new AsyncResource('jsdom');
  let hasTests = false;
  beforeEach(() => {
    if (!hasTests) root.runInAsyncScope(() => after(close));
    hasTests = true;
  });
  after(() => void (hasTests || close()));
}

export function installJsdom(rootDir: string, options: Record<string, unknown>, asTool: <T>(work: () => T) => T): void {
  const jsdom = asTool(() => loadTool<Jsdom>('jsdom', rootDir).tool);
  const { html, userAgent, runScripts = 'dangerously', ...rest } = options;
  const asAgent = jsdom.ResourceLoader ? new jsdom.ResourceLoader({ userAgent }) : { userAgent };
  const { window } = new jsdom.JSDOM(typeof html === 'string' ? html : '<!DOCTYPE html>', {
    pretendToBeVisual: true,
    url: 'http://localhost/',
    resources: typeof userAgent === 'string' ? asAgent : undefined,
    virtualConsole: virtualConsoleOf(jsdom),
    ...rest,
    beforeParse(page: DomWindow) {
      if (runScripts === 'dangerously') runScriptsHere(page);
      reportErrors(page);
      exposeWindow(page);
    },
  });
  Error.stackTraceLimit = 100;
  closeAtEnd(window.close.bind(window));
}
