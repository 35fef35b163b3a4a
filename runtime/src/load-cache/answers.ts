// What the processes of one run have found out about installed packages. No later run trusts it.
import fs from 'node:fs';
import { readIfPresent } from '../compile/files.js';
import { withRealIo } from '../modules/real-io.js';

type Answers = Record<string, string>;

export class SharedAnswers {
  readonly #file: string;
  #known: Answers | undefined;
  #added: Answers | undefined;

  /** Each process that learns something adds one line to the file. */
  constructor(file: string) {
    this.#file = file;
    process.on('exit', () => withRealIo(() => this.#save()));
  }

  get(key: string): string | undefined {
    return (this.#known ??= withRealIo(() => this.#read()))[key];
  }

  add(key: string, answer: string): void {
    if (this.#known) this.#known[key] = answer;
    (this.#added ??= {})[key] = answer;
  }

  #read(): Answers {
    const known = Object.create(null) as Answers;
    for (const line of readIfPresent(this.#file)?.toString().split('\n').slice(0, -1) ?? []) {
      try {
        Object.assign(known, JSON.parse(line));
      } catch {
        // Its process was killed as it wrote.
      }
    }
    return known;
  }

  #save(): void {
    try {
      if (this.#added) fs.writeFileSync(this.#file, `${JSON.stringify(this.#added)}\n`, { flag: 'a' });
    } catch {
      // The others find out for themselves.
    }
  }
}
