// Stand-ins for packages that `expect` sets up as it loads, but uses only to describe a failure.
const standIn = (target, load) =>
  new Proxy(target, { get: (_, key) => load()[key], apply: (_, self, args) => Reflect.apply(load(), self, args) });

/** An object whose members can be picked up now, and load the package when they are used. */
const withDeferredMembers = (makeTarget, load) =>
  new Proxy({}, { get: (_, key) => (key === '__esModule' ? false : standIn(makeTarget(), () => load()[key])) });

export const deferChalk = (load) => withDeferredMembers(() => () => {}, load);

export const deferDiff = (load) => standIn({}, load);

export const deferPrettyFormat = (load) => ({
  format: (...args) => load().format(...args),
  plugins: withDeferredMembers(Object, () => load().plugins),
});
