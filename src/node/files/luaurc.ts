// A `.luaurc` looks like JSON, but upstream reads it with Luau's lexer. So it may have `--` and `//`
// comments, single quotes and trailing commas, and a backslash in a string stays a backslash.

import { ResolutionError } from "./file-system.ts";

export type AliasDefinition = readonly [alias: string, path: string];

const TOKEN =
  /(?<blank>\s+|--\[(?<level>=*)\[[^]*?\]\k<level>\]|(?:--|\/\/).*)|(?<quote>["'])(?<string>(?:\\.|[^\\\n])*?)\k<quote>|\w+|[^]/gu;
/** No setting is nested more than two deep; this only keeps the reader off the end of the stack. */
const MAX_DEPTH = 100;

interface Token {
  readonly text: string;
  /** What a string holds. */
  readonly string?: string;
  readonly offset: number;
}

export function parseLuaurc(source: string): AliasDefinition[] {
  return new Reader(source).readFile();
}

class Reader {
  readonly #source: string;
  /** The next token is the last. */
  readonly #tokens: Token[];
  readonly #aliases: AliasDefinition[] = [];

  constructor(source: string) {
    this.#source = source;
    this.#tokens = [...source.matchAll(TOKEN)]
      .filter(({ groups }) => groups!.blank === undefined)
      .map((match) => ({ text: match[0], string: match.groups!.string, offset: match.index }))
      .reverse();
  }

  readFile(): AliasDefinition[] {
    if (!this.#accept("{")) this.#fail("'{'");
    this.#readFields([]);
    if (this.#tokens.length > 0) this.#fail("end of file");
    return this.#aliases;
  }

  #readFields(keys: readonly string[]): void {
    this.#readUntil("}", () => {
      const key = this.#readString("field key");
      if (!this.#accept(":")) this.#fail("':'");
      this.#readValue([...keys, key]);
    });
  }

  #readValue(keys: readonly string[]): void {
    if (keys.length < MAX_DEPTH && this.#accept("{")) {
      this.#readFields(keys);
    } else if (this.#accept("[")) {
      this.#readUntil("]", () => this.#readString("array element or ']'"));
    } else if (!this.#accept("true") && !this.#accept("false")) {
      const value = this.#readString("field value");
      if (keys.length === 2 && keys[0] === "aliases") this.#aliases.push([keys[1]!, value]);
    }
  }

  #readUntil(closer: string, readItem: () => void): void {
    while (!this.#accept(closer)) {
      readItem();
      if (this.#accept(closer)) return;
      if (!this.#accept(",")) this.#fail(`',' or '${closer}'`);
    }
  }

  #readString(expected: string): string {
    if (this.#tokens.at(-1)?.string === undefined) this.#fail(expected);
    return this.#tokens.pop()!.string!;
  }

  #accept(text: string): boolean {
    const isNext = this.#tokens.at(-1)?.text === text;
    if (isNext) this.#tokens.pop();
    return isNext;
  }

  #fail(expected: string): never {
    const token = this.#tokens.at(-1);
    const line = this.#source.slice(0, token?.offset).split("\n").length;
    const quoted = token?.string === undefined ? `'${token?.text}'` : `"${token.string}"`;
    const found = token ? quoted : "<eof>";
    throw new ResolutionError(`Expected ${expected} at line ${line}, got ${found} instead`);
  }
}
