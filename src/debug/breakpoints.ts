// The breakpoints that a client has set, and the line that each has come to rest on. Every VM has them all.

import type { NamedChunk } from "../compiler/notes.ts";
import type { Chunk } from "../decoder/index.ts";
import { attempt } from "../jit/attempt.ts";
import { checkExpression } from "./evaluate.ts";
import { messageOf, Refusal } from "./fields.ts";
import type { FileKey, Files } from "./files.ts";
import { SiteKind, sitesOf } from "./sites.ts";
import type { Tools } from "./tools.ts";

export interface Wish {
  readonly line: number;
  readonly condition: string | undefined;
  readonly hitCondition: string | undefined;
  readonly logMessage: string | undefined;
}

const HIT_CONDITION = /^\s*(>=|<=|==|=|>|<|%)?\s*(\d+)\s*$/;
const COMPARISONS: Record<string, (hits: number, count: number) => boolean> = {
  ">=": (hits, count) => hits >= count,
  "<=": (hits, count) => hits <= count,
  ">": (hits, count) => hits > count,
  "<": (hits, count) => hits < count,
  "%": (hits, count) => hits % count === 0,
};

export class Breakpoint {
  readonly id: number;
  readonly wish: Wish;
  /** The first line with code from the one that was wished for. Undefined while there is none. */
  line: number | undefined = undefined;
  /** Why it has no line. */
  problem: string | undefined = "no script of this name has been loaded yet";
  /** Text and expressions by turns. */
  readonly logPieces: readonly string[] | undefined;
  #isFaulty = false;
  #hits = 0;
  #accepts: (hits: number) => boolean = () => true;

  constructor(id: number, wish: Wish, tools: Tools) {
    this.id = id;
    this.wish = wish;
    try {
      if (wish.hitCondition) this.#accepts = readHitCondition(wish.hitCondition);
      if (wish.logMessage) this.logPieces = splitMessage(wish.logMessage);
      if (wish.condition) checkExpression(tools, wish.condition);
    } catch (error) {
      this.#isFaulty = true;
      this.problem = messageOf(error);
    }
  }

  /** Counts a hit at which the condition has held, and says whether it is to act. */
  countHit(): boolean {
    return this.#accepts(++this.#hits);
  }

  /** `lines` is in order. Returns whether anything has changed. */
  settle(lines: readonly number[]): boolean {
    if (this.#isFaulty) return false;
    const line = lines.find((candidate) => candidate >= this.wish.line);
    const problem = line === undefined ? "there is no code on this line or below it" : undefined;
    const hasChanged = line !== this.line || problem !== this.problem;
    [this.line, this.problem] = [line, problem];
    return hasChanged;
  }
}

interface FileEntry {
  readonly breakpoints: readonly Breakpoint[];
  /** The version of the file that they have been settled by. */
  version?: Chunk;
}

export class Breakpoints {
  /** Hears of one that has moved, or has come into force. */
  onChange: (breakpoint: Breakpoint) => void = () => {};
  readonly #tools: Tools;
  readonly #files: Files;
  readonly #byFile = new Map<FileKey, FileEntry>();
  readonly #lines = new WeakMap<Chunk, readonly number[]>();
  #count = 0;

  constructor(tools: Tools, files: Files) {
    this.#tools = tools;
    this.#files = files;
  }

  get isEmpty(): boolean {
    return this.#byFile.size === 0;
  }

  in(file: FileKey): readonly Breakpoint[] {
    return this.#byFile.get(file)?.breakpoints ?? [];
  }

  /** Replaces the file's. One that stays as it was keeps its count. Until the file is loaded, the disk has its lines. */
  set(file: FileKey, wishes: readonly Wish[]): readonly Breakpoint[] {
    const earlier = new Map(this.in(file).map((old) => [JSON.stringify(old.wish), old]));
    const breakpoints = wishes.map((wish) => {
      const kept = earlier.get(JSON.stringify(wish));
      earlier.delete(JSON.stringify(wish));
      return kept ?? new Breakpoint(++this.#count, wish, this.#tools);
    });
    if (breakpoints.length === 0) this.#byFile.delete(file);
    else this.#byFile.set(file, { breakpoints });
    const source = breakpoints.length > 0 && this.#files.read(file);
    const compiled = source && attempt(() => this.#tools.compile(source, { isDebuggable: true }));
    const lines = compiled && linesOf(compiled);
    if (lines) for (const breakpoint of breakpoints) breakpoint.settle(lines);
    return breakpoints;
  }

  /** For the newest version of the file that a VM has. */
  noteVersion(file: FileKey, chunk: Chunk): void {
    const entry = this.#byFile.get(file);
    if (!entry || entry.version === chunk) return;
    entry.version = chunk;
    if (!this.#lines.has(chunk)) {
      // The chunk of a reload lacks most of the top level, and breakpoints there must not slide into functions.
      const source = this.#tools.sourceOf(chunk);
      const whole = source && attempt(() => this.#tools.compile(source.bytes, source.levels));
      this.#lines.set(chunk, linesOf(whole ?? { chunk, names: [] }));
    }
    const lines = this.#lines.get(chunk)!;
    for (const breakpoint of entry.breakpoints)
      if (breakpoint.settle(lines)) this.onChange(breakpoint);
  }
}

function linesOf({ chunk, names }: NamedChunk): number[] {
  const sites = chunk.protos.flatMap((proto, index) => sitesOf(proto, names[index]));
  const lines = sites.filter(({ kind }) => kind === SiteKind.Line).map(({ line }) => line);
  return lines.sort((a, b) => a - b);
}

function readHitCondition(text: string): (hits: number) => boolean {
  const [, operator = "", digits] = HIT_CONDITION.exec(text) ?? [];
  if (digits === undefined)
    throw new Refusal("a hit count is a number, alone or after one of == > >= < <= %");
  const count = Number(digits);
  return (hits) => COMPARISONS[operator]?.(hits, count) ?? hits === count;
}

/** An expression is in braces, and may have braces and strings of its own. Outside one, `\{` is a brace. */
function splitMessage(message: string): string[] {
  const pieces = [""];
  let depth = 0;
  for (let index = 0; index < message.length;) {
    const pattern = depth === 0 ? /\\[{}]|[^]/y : /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^]/y;
    pattern.lastIndex = index;
    const token = pattern.exec(message)![0];
    index += token.length;
    const isEdge = token === "{" ? depth++ === 0 : token === "}" && depth > 0 && --depth === 0;
    if (isEdge) pieces.push("");
    else pieces[pieces.length - 1] += depth === 0 ? token.at(-1)! : token;
  }
  if (depth > 0) throw new Refusal("the message has a { without its }");
  return pieces;
}
