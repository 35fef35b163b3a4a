export interface DoneCallback {
  (...args: any[]): any;
  fail(error?: string | { message: string }): any;
}

export type Title = string | number | Function | { readonly name: string };
export type TestFunction = (done: DoneCallback) => any;
export type Hook = (body: TestFunction, timeout?: number) => void;

type Rows<Body> = (title: Title, body: Body, timeout?: number) => void;
type Mutable<Row extends readonly any[]> = { -readonly [Index in keyof Row]: Row[Index] };

export interface Each {
  <Row extends any[] | [any]>(
    table: readonly Row[],
  ): {
    (title: Title, body: (...args: Row) => any, timeout?: number): void;
    (title: Title, body: (...args: [...Row, DoneCallback]) => any, timeout?: number): void;
  };
  <Row extends readonly any[]>(table: readonly Row[]): Rows<(...args: Mutable<Row>) => any>;
  <Row = any>(strings: TemplateStringsArray, ...cells: any[]): Rows<(row: Row, done: DoneCallback) => any>;
  <Row>(table: readonly Row[]): Rows<(row: Row, done: DoneCallback) => any>;
  (table: ReadonlyArray<readonly any[]>): Rows<(...args: any[]) => any>;
}

export interface It {
  (title: Title, body?: TestFunction, timeout?: number): void;
  only: It;
  skip: It;
  todo: It;
  failing: It;
  concurrent: It;
  each: Each;
}

export interface Describe {
  (title: Title, body: () => void): void;
  only: Describe;
  skip: Describe;
  each: Each;
}

export {};
