// The bundled packages use jest-message-util only to quote a stack. The real one brings Babel's code frame along.
const FRAME = /^\s+at /;

const frames = (stack = '') => stack.split('\n').filter((line) => FRAME.test(line));

export const separateMessageFromStack = (text) => ({ stack: frames(text).join('\n') });

export function formatStackTrace(stack) {
  const users = frames(stack).filter((line) => !line.includes(__dirname) && !/[ (]node:/.test(line));
  return `\n${users.join('\n')}`;
}

export const formatExecError = (error) =>
  [error, ...error.errors].map((each) => `\n${String(each)}${formatStackTrace(each?.stack)}`).join('\n');
