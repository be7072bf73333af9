// A program's top level as a tree, and a way to compile the program with another top level that is made
// from parts of that one. See `wasm/patch.ts`.

import { OFFSETS as AT } from "../generated/tree-layout.ts";
import { TreeReader } from "./check/syntax/parse.ts";
import type {
  Call,
  Expression,
  FunctionExpression,
  RecordDeclaration,
  Span,
  Statement,
  Variable,
} from "./check/syntax/tree.ts";
import { type Address, TreeMemory } from "./check/syntax/tree-memory.ts";
import { withCompiler } from "./compile.ts";
import type { PatchExports } from "./host/front-end.ts";
import { generateNamed, type NamedChunk, type VariableName } from "./notes.ts";
import type { CompileOptions } from "./options.ts";

/** Of a function's own code, without the functions inside it. */
export interface FunctionNotes extends Span {
  readonly name: string | undefined;
  /** The index of the function that it is in. The top level is the last, and has none. */
  readonly parent: number | undefined;
  /** The variables of the file's top level that it names, and where those that it assigns to are declared. */
  readonly named: readonly VariableName[];
  readonly assigned: readonly number[];
  readonly records: readonly RecordDeclaration[];
  readonly hasOpenLoop: boolean;
}

/** A place to assign to. A base that is undefined is the module's result, and a variable as a key is its name. */
export interface Target {
  readonly base: Expression | undefined;
  readonly keys: readonly (Expression | Variable | number)[];
}

/** A statement of a patch. `start` says which line it counts as. */
export type Step = { readonly start: number } & (
  | { readonly kind: "statement"; readonly statement: Statement }
  | {
      readonly kind: "assignment";
      readonly targets: Target[];
      readonly values: readonly Expression[];
    }
  /** `call`, with what is at `table` for its first argument. */
  | { readonly kind: "call"; readonly call: Call; readonly table: Target }
);

export interface Patch {
  readonly steps: readonly Step[];
  /** Variables whose values are not what their declarations say, so that nothing may be folded for them. */
  readonly changedVariables: readonly Variable[];
  /** The same for what is in their tables. */
  readonly changedTables: readonly Variable[];
}

/**
 * The front end holds one program at a time, so a patch may be compiled from a new parse. That puts each node at the
 * address that it had before.
 */
export class TopLevel {
  /** The functions in them are empty. */
  readonly statements: readonly Statement[];
  /** In the order of the protos. */
  readonly functions: readonly FunctionNotes[];
  readonly #source: Uint8Array;
  readonly #addresses = new Map<object, Address>();

  /** @throws {CompileError} */
  constructor(source: Uint8Array, options: CompileOptions = {}) {
    this.#source = source;
    [this.functions, this.statements] = withCompiler(options, (frontEnd) => {
      const { main, notes } = frontEnd.parseWithNotes(source);
      const memory = new TreeMemory(frontEnd);
      const reader = new TreeReader(memory, this.#addresses);
      const functions = readFunctions(memory, reader, memory.itemsOf(notes));
      return [functions, reader.read<FunctionExpression>(main).body.statements] as const;
    });
  }

  /** @throws {CompileError} */
  compile(
    { steps, changedVariables, changedTables }: Patch,
    options: CompileOptions,
    isBrief: boolean,
  ): NamedChunk {
    return withCompiler(options, (frontEnd) => {
      const { main, notes } = frontEnd.parseWithNotes(this.#source);
      const { patching } = frontEnd;
      const bytes = new Uint8Array(frontEnd.memory);
      for (const variable of changedVariables)
        bytes[this.#addresses.get(variable)! + AT.Variable.isReassigned] = 1;
      for (const variable of changedTables)
        bytes[this.#addresses.get(variable)! + AT.Variable.isExposed] = 1;
      const result = patching.beginPatch();
      for (const step of steps) this.#add(patching, step, result);
      return generateNamed(frontEnd, main, notes, options, isBrief);
    });
  }

  #add(patch: PatchExports, step: Step, result: Address): void {
    const { start } = step;
    const addressOf = (node: object): Address => this.#addresses.get(node)!;
    // A declaration has no node that refers to its variable.
    const nodeOf = (node: Expression): Address =>
      this.#addresses.get(node) ??
      patch.variableNode(start, addressOf((node as { variable: Variable }).variable));
    const keyOf = (key: Target["keys"][number]): Address => {
      if (typeof key === "number") return patch.numberNode(start, key);
      return "kind" in key ? nodeOf(key) : patch.nameNode(start, addressOf(key));
    };
    const placeOf = ({ base, keys }: Target): Address =>
      keys.reduce<Address>(
        (object, key) => patch.indexNode(object, keyOf(key)),
        base ? nodeOf(base) : patch.variableNode(start, result),
      );

    if (step.kind === "call") return patch.addCallWith(addressOf(step.call), placeOf(step.table));
    if (step.kind === "statement") {
      const add = step.statement.kind === "record" ? patch.addRecord : patch.addStatement;
      return add(addressOf(step.statement));
    }
    for (const target of step.targets) patch.addTarget(placeOf(target));
    for (const value of step.values) patch.addValue(nodeOf(value));
    patch.addAssignment();
  }
}

function readFunctions(memory: TreeMemory, reader: TreeReader, list: Address[]): FunctionNotes[] {
  const indices = new Map(list.map((notes, index) => [notes, index]));
  const startOf = (span: Address): number => memory.word(span + AT.Span.start);
  const topLevelVariablesIn = (field: Address): Address[] =>
    memory.list(field).filter((at) => memory.word(at + AT.Variable.functionDepth) === 0);
  return list.map((notes) => {
    const node = memory.word(notes + AT.FunctionNotes.node);
    return {
      start: startOf(node),
      end: memory.word(node + AT.Span.end),
      name: memory.optional(node + AT.FunctionExpression.name, memory.text),
      parent: indices.get(memory.word(notes + AT.FunctionNotes.parent)),
      named: topLevelVariablesIn(notes + AT.FunctionNotes.named).map((variable) => ({
        name: memory.text(memory.word(variable + AT.Variable.name)),
        declaration: startOf(variable),
      })),
      assigned: topLevelVariablesIn(notes + AT.FunctionNotes.assigned).map(startOf),
      records: memory
        .list(notes + AT.FunctionNotes.records)
        .map((record) => reader.read<RecordDeclaration>(record)),
      hasOpenLoop: memory.flag(notes + AT.FunctionNotes.hasOpenLoop),
    };
  });
}
