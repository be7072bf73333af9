// The places in a proto where a script can stop.

import { Op } from "../abi/op.ts";
import type { FunctionNames } from "../compiler/notes.ts";
import type { Proto } from "../decoder/chunk.ts";
import { jumpTarget, readInstructions, type Instruction } from "../decoder/instruction.ts";

export type InlinedCall = FunctionNames["inlinedCalls"][number];

export enum SiteKind {
  /** It comes once each time that its line is run. Only these take breakpoints. */
  Line,
  /** The next turn of a `for`. */
  Turn,
  /** The jump back of any other loop, where a pause can stop even if the loop is empty. */
  BackEdge,
}

export interface Site {
  readonly kind: SiteKind;
  readonly pc: number;
  readonly line: number;
  /** How many calls the bytecode compiler has inlined around it. */
  readonly level: number;
}

const LOOP_KINDS: ReadonlyMap<Op, SiteKind> = new Map([
  [Op.ForNumberLoop, SiteKind.Turn],
  [Op.ForEachLoop, SiteKind.Turn],
  [Op.JumpBack, SiteKind.BackEdge],
]);
/** A call has done the first, and a closure's instruction does the second. */
const NEVER_RUN: ReadonlySet<Op> = new Set([Op.PrepareVarargs, Op.Capture]);

const known = new WeakMap<Proto, readonly Site[]>();

/** Of those at one pc, the outermost call's come first, and of those the one that a step should show: the first
 * statement in `while true do`, and not the loop. Without `names`, a line's site is its first instruction. */
export function sitesOf(proto: Proto, names: FunctionNames | undefined): readonly Site[] {
  if (!known.has(proto)) known.set(proto, findSites(proto, names));
  return known.get(proto)!;
}

/** The outermost first. */
export function inlinedCallsAt(names: FunctionNames | undefined, pc: number): InlinedCall[] {
  const calls = names?.inlinedCalls ?? [];
  return calls.filter(({ startPc, endPc }) => startPc <= pc && pc < endPc).reverse();
}

function findSites({ code, lines }: Proto, names: FunctionNames | undefined): Site[] {
  if (!lines) return [];
  const instructions = readInstructions(code).filter(({ op }) => !NEVER_RUN.has(op));
  const pcs = new Set(instructions.map(({ pc }) => pc));
  // The jump of an inlined `return` may have been dropped since, and a save's notes may say anything.
  const statements = (names?.statements ?? []).filter(
    ({ startPc, level }) => pcs.has(startPc) && level <= inlinedCallsAt(names, startPc).length,
  );
  const sites = statementSites(instructions, statements);
  // The rest of a statement that has many lines, an `until`, and the `end` of a function.
  const taken = new Set(sites.map(({ line }) => line));
  const started = new Set<string>();
  for (const { op, pc } of instructions) {
    if (op === Op.Coverage) continue;
    const calls = inlinedCallsAt(names, pc);
    const place = { pc, line: lines[pc]!, level: calls.length };
    const copy = `${place.line} ${calls.at(-1)?.startPc}`;
    if (!taken.has(place.line) && !started.has(copy)) sites.push({ ...place, kind: SiteKind.Line });
    else if (LOOP_KINDS.has(op)) sites.push({ ...place, kind: LOOP_KINDS.get(op)! });
    started.add(copy);
  }
  return sites.sort(
    (a, b) => a.pc - b.pc || a.level - b.level || a.kind - b.kind || b.line - a.line,
  );
}

/** Each copy of the first statement on a line; and of one that begins a loop's body, even on the loop's line. */
function statementSites(
  instructions: readonly Instruction[],
  statements: FunctionNames["statements"],
): Site[] {
  const headers = new Set(instructions.filter(({ op }) => LOOP_KINDS.has(op)).map(jumpTarget));
  const firsts = new Map<string, number>();
  for (const { line, level, start } of statements) {
    const key = `${line} ${level}`;
    firsts.set(key, Math.min(start, firsts.get(key) ?? start));
  }
  const sites = new Map<string, Site>();
  for (const { startPc: pc, line, level, start } of statements) {
    if (start === firsts.get(`${line} ${level}`) || headers.has(pc))
      sites.set(`${pc} ${line}`, { kind: SiteKind.Line, pc, line, level });
  }
  return [...sites.values()];
}
