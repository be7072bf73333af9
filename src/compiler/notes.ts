// Reads the notes that the front end takes on request (`wasm/notes.ts`).

import { type Chunk, chunkOfImage } from "../decoder/index.ts";
import { OFFSETS as AT } from "../generated/tree-layout.ts";
import { toBytes } from "./byte-string.ts";
import { type Address, TreeMemory } from "./check/syntax/tree-memory.ts";
import type { FrontEnd } from "./host/front-end.ts";
import { type CompileOptions, resolveSettings } from "./options.ts";

/** The names of a function's variables. A variable is in scope from `startPc` up to but not including `endPc`. */
export interface FunctionNames {
  /** Where the function begins in the source. */
  readonly start: number;
  /** In the order in which their scopes end. Two may share a register. */
  readonly locals: readonly (VariableName & Scope & { readonly register: number })[];
  readonly upvalues: readonly (VariableName & { readonly isReassigned: boolean })[];
  /** Variables that were folded away: its own, and the outer ones that it names. */
  readonly constants: readonly (VariableName & Scope & { readonly value: ConstantValue })[];
  /** Each copy of each statement that has code. `level` is how many inlined calls it is in. */
  readonly statements: readonly (Scope & {
    readonly start: number;
    readonly line: number;
    readonly level: number;
  })[];
  /** Each after those inside it. `start` and `end` are the callee's in the source, and `line` is the call's. */
  readonly inlinedCalls: readonly (Scope & {
    readonly proto: number;
    readonly start: number;
    readonly end: number;
    readonly line: number;
  })[];
}

export interface VariableName {
  readonly name: string;
  /** Where it is declared in the source, which tells it from others of its name. Zero for the exports. */
  readonly declaration: number;
}

interface Scope {
  readonly startPc: number;
  readonly endPc: number;
}

export type ConstantValue =
  | null
  | boolean
  | number
  | bigint
  | Uint8Array
  | readonly [x: number, y: number, z: number];

export interface NamedChunk {
  readonly chunk: Chunk;
  /** By proto. */
  readonly names: readonly FunctionNames[];
}

const WHOLE_FUNCTION: Scope = { startPc: 0, endPc: 2 ** 31 - 1 };

/** `notes` is what `takeNotes` has given for `main`. If it `isBrief`, functions get only their upvalues. */
export function generateNamed(
  frontEnd: FrontEnd,
  main: Address,
  notes: Address,
  options: CompileOptions,
  isBrief: boolean,
): NamedChunk {
  frontEnd.setNames(options);
  const image = frontEnd.generate(main, resolveSettings(options, frontEnd.directives));
  const memory = new TreeMemory(frontEnd);
  const names = memory
    .itemsOf(notes)
    .map((own, index, all) => readNames(memory, own, isBrief && index < all.length - 1));
  return { chunk: chunkOfImage(image), names };
}

function readNames(memory: TreeMemory, notes: Address, isBrief: boolean): FunctionNames {
  const nameOf = (variable: Address): string =>
    memory.text(memory.word(variable + AT.Variable.name));
  const startOf = (span: Address): number => memory.word(span + AT.Span.start);
  const node = memory.word(notes + AT.FunctionNotes.node);
  const upvalues = memory.list(node + AT.FunctionExpression.upvalues).map((variable) => ({
    name: nameOf(variable),
    declaration: startOf(variable),
    isReassigned: memory.flag(variable + AT.Variable.isReassigned),
  }));
  if (isBrief)
    return {
      start: startOf(node),
      upvalues,
      locals: [],
      constants: [],
      statements: [],
      inlinedCalls: [],
    };

  const locals: FunctionNames["locals"][number][] = [];
  const constants: FunctionNames["constants"][number][] = [];
  const addConstant = (variable: Address, field: Address, { startPc, endPc }: Scope): void => {
    const [name, declaration] = [nameOf(variable), startOf(variable)];
    constants.push({ name, declaration, startPc, endPc, value: valueIn(memory, field) });
  };

  for (const variable of memory.list(notes + AT.FunctionNotes.named)) {
    const field = variable + AT.Variable.value;
    if (memory.word(field) !== 0) addConstant(variable, field, WHOLE_FUNCTION);
  }
  for (const local of memory.list(notes + AT.FunctionNotes.locals)) {
    const variable = memory.word(local + AT.Lifetime.variable);
    const register = memory.word(local + AT.Lifetime.register);
    const startPc = memory.word(local + AT.Lifetime.startPc);
    const endPc = memory.word(local + AT.Lifetime.endPc);
    if (register < 0) addConstant(variable, local + AT.Lifetime.value, { startPc, endPc });
    else
      locals.push({
        name: nameOf(variable),
        declaration: startOf(variable),
        register,
        startPc,
        endPc,
      });
  }
  return { start: startOf(node), locals, upvalues, constants, ...readStretches(memory, notes) };
}

function readStretches(
  memory: TreeMemory,
  notes: Address,
): Pick<FunctionNames, "statements" | "inlinedCalls"> {
  const statements: FunctionNames["statements"][number][] = [];
  const inlinedCalls: FunctionNames["inlinedCalls"][number][] = [];
  for (const stretch of memory.list(notes + AT.FunctionNotes.stretches)) {
    const startPc = memory.word(stretch + AT.Stretch.startPc);
    const endPc = memory.word(stretch + AT.Stretch.endPc);
    const line = memory.word(stretch + AT.Stretch.line);
    const callee = memory.word(stretch + AT.Stretch.callee);
    if (callee === 0) {
      const start = memory.word(stretch + AT.Stretch.start);
      statements.push({
        startPc,
        endPc,
        line,
        start,
        level: memory.word(stretch + AT.Stretch.level),
      });
    } else {
      const [start, end] = [memory.word(callee + AT.Span.start), memory.word(callee + AT.Span.end)];
      inlinedCalls.push({
        startPc,
        endPc,
        line,
        start,
        end,
        proto: memory.word(callee + AT.FunctionExpression.proto),
      });
    }
  }
  return { statements, inlinedCalls };
}

function valueIn(memory: TreeMemory, field: Address): ConstantValue {
  const value = memory.vector(field) ?? memory.value(field);
  return typeof value === "string" ? toBytes(value) : value;
}
