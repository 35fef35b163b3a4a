interface NodeCall {
  arguments: unknown[];
  result: unknown;
  error: unknown;
}

interface NodeMock {
  mock: { calls: NodeCall[]; callCount(): number };
}

/** What Jest's matchers and printers read of a mock. */
export interface MockRecord {
  _isMockFunction: true;
  getMockName(): string;
  mock: { calls: unknown[][]; results: { type: 'return' | 'throw'; value: unknown }[] };
}

function isNodeMock(value: unknown): value is NodeMock {
  return typeof value === 'function' && typeof (value as Partial<NodeMock>).mock?.callCount === 'function';
}

/** A node:test mock's record in Jest's shape. Any other value stays as it is. */
export function asJestMock(value: unknown): unknown {
  if (!isNodeMock(value)) return value;
  const { calls } = value.mock;
  const record: MockRecord = {
    _isMockFunction: true,
    getMockName: () => 'jest.fn()',
    mock: {
      calls: calls.map((call) => [...call.arguments]),
      results: calls.map(({ error, result }) =>
        error === undefined ? { type: 'return', value: result } : { type: 'throw', value: error },
      ),
    },
  };
  return record;
}
