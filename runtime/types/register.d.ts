// Preloaded with `node --test --require to-node-test-runtime/register`, it applies node-test.config.json.
export {};
