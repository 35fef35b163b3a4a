// The few helpers that the bundled packages take from jest-util, which would bring graceful-fs and picomatch along.
export class ErrorWithStack extends Error {
  constructor(message, boundary) {
    super(message);
    Error.captureStackTrace(this, boundary);
  }
}

export const isPromise = (value) => Object(value) === value && typeof value.then === 'function';

export const pluralize = (word, count) => `${count} ${word}${count === 1 ? '' : 's'}`;

export const convertDescriptorToString = (title) => (typeof title === 'function' ? title.name : String(title));

export function setGlobal(target, name, value) {
  target[name] = value;
}
