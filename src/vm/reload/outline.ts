// What the top level of one version of a file says: a list of definitions and effects, in the order in
// which they run. A reload compares two of these.

import { toByteString, toText, type ByteString } from "../../compiler/byte-string.ts";
import {
  isCallOrVarargs,
  unwrap,
  type Call,
  type Expression,
  type Span,
  type Statement,
  type TableConstructor,
  type Variable,
} from "../../compiler/check/syntax/tree.ts";
import { TopLevel, type Step, type Target } from "../../compiler/index.ts";
import type { FunctionNames } from "../loading/names.ts";
import type { Source } from "../loading/source.ts";
import { addTo } from "../groups.ts";
import { constantOf } from "./constants.ts";
import { EntryReader } from "./entry-reader.ts";
import {
  calleeName,
  GLOBALS,
  isInList,
  Place,
  RESULT,
  type Definition,
  type Entry,
  type FunctionOutline,
  type Key,
  type Wrapper,
} from "./place.ts";

const WRAPPERS = new Set(["setmetatable", "freeze"]);
const MAX_EXCERPT = 80;
const NAME = /^[A-Za-z_]\w*$/;
/** Where `VariableName` has the table of exports. */
const EXPORTS_DECLARATION = 0;

const outlines = new WeakMap<Source, Outline>();

/** @throws {CompileError} */
export function outlineOf(source: Source, onProgress?: () => void): Outline {
  if (!outlines.has(source))
    outlines.set(source, new Outline(source, new TopLevel(source.bytes, { onProgress })));
  return outlines.get(source)!;
}

export class Outline {
  readonly source: Source;
  readonly tree: TopLevel;
  readonly text: ByteString;
  readonly statements: readonly Statement[];
  readonly entries: Entry[] = [];
  readonly entriesByPrint = new Map<string, Entry[]>();
  /** By path. */
  readonly places = new Map<string, Place>();
  /** By where they are declared. */
  readonly variables = new Map<number, Place>();
  /** By proto, so that the top level is last. */
  readonly functions: readonly FunctionOutline[];
  readonly result = this.#add(new Place(RESULT));
  readonly globals = this.#add(new Place(GLOBALS));
  hasExports = false;
  readonly #reader = new EntryReader(this);
  readonly #functionsByStart = new Map<number, FunctionOutline>();

  constructor(source: Source, tree: TopLevel) {
    const { statements, functions } = tree;
    this.tree = tree;
    this.source = source;
    this.statements = statements;
    const text = (this.text = toByteString(source.bytes));
    this.functions = functions.map((notes, index) => ({
      index,
      notes,
      text: text.slice(notes.start, notes.end),
      label: notes.name ?? text.slice(text.lastIndexOf("\n", notes.start) + 1, notes.start).trim(),
      children: [],
      named: new Set(),
      place: undefined,
    }));
    for (const own of this.functions.slice(0, -1)) {
      this.#functionsByStart.set(own.notes.start, own);
      this.functions[own.notes.parent!]!.children.push(own);
    }
    this.variables.set(EXPORTS_DECLARATION, this.result);
    for (const statement of statements) this.#addStatement(statement);
    for (const entry of this.entries) addTo(this.entriesByPrint, entry.print, entry);
    for (const own of this.functions) this.#noteVariablesOf(own);
  }

  /** Whether something other than its last statement may have given the result. */
  get hasEarlyReturn(): boolean {
    return this.#reader.hasSeenReturn;
  }

  get main(): FunctionOutline {
    return this.functions.at(-1)!;
  }

  functionAt(start: number): FunctionOutline | undefined {
    return this.#functionsByStart.get(start);
  }

  lineAt(offset: number): number {
    let line = 1;
    for (let at = -1; (at = this.text.indexOf("\n", at + 1)) >= 0 && at < offset;) line++;
    return line;
  }

  /** The statement of the top level that a frame is in, which has these names and this pc. */
  statementAt({ statements }: FunctionNames, pc: number): Statement | undefined {
    const own = statements.findLast(({ startPc, endPc }) => pc >= startPc && pc < endPc);
    return own && this.statements.findLast(({ start }) => start <= own.start);
  }

  /** Where a piece of the source is and how it begins, for people to read. */
  describe({ start, end }: Span): string {
    const [line] = this.text.slice(start, Math.min(end, start + MAX_EXCERPT)).split("\n");
    return `line ${this.lineAt(start)}: ${toText(line!).trim()}`;
  }

  /** The place that an expression is, if it is one. */
  placeOf(expression: Expression): Place | undefined {
    const node = unwrap(expression);
    if (node.kind === "local") return this.variables.get(node.variable.start);
    if (node.kind === "global")
      return node.name === GLOBALS ? undefined : this.#child(this.globals, node.name);
    if (node.kind !== "field" && node.kind !== "index") return undefined;
    const parent = this.placeOf(node.object);
    return parent && this.#child(parent, node.kind === "field" ? node.name.text : node.key);
  }

  /** Those inside it have been noted already. */
  #noteVariablesOf({ notes, named }: FunctionOutline): void {
    for (const { declaration } of notes.named) {
      const place = this.variables.get(declaration);
      if (place) named.add(place);
      if (place && notes.assigned.includes(declaration)) place.isState = true;
    }
    const outer = this.functions[notes.parent ?? -1];
    if (outer?.notes.parent !== undefined) for (const place of named) outer.named.add(place);
  }

  #add(place: Place): Place {
    this.places.set(place.path, place);
    return place;
  }

  #child(parent: Place, written: Key): Place {
    const literal = typeof written === "object" && written.kind === "literal" && written.value;
    const key = typeof literal === "string" || typeof literal === "number" ? literal : written;
    let step: string;
    if (typeof key === "object") step = `[${this.text.slice(key.start, key.end)}]`;
    else step = typeof key === "string" && NAME.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
    const path = parent.path + step;
    const place = this.places.get(path) ?? this.#add(new Place(path, parent, key));
    if (typeof key === "object") place.constantKey ??= constantOf(key, this);
    return place;
  }

  /** Later variables of one name are told apart by their count. */
  #declare(variable: Variable, isInExports = false): Place {
    let path = variable.name;
    for (let count = 2; this.places.has(path); count++) path = `${variable.name}#${count}`;
    const place = isInExports
      ? this.#child(this.result, variable.name)
      : this.#add(new Place(path));
    if (!isInExports) place.variable = variable;
    this.variables.set(variable.start, place);
    return place;
  }

  #addStatement(statement: Statement): void {
    const { start } = statement;
    switch (statement.kind) {
      case "typeAlias":
      case "typeFunction":
        return;
      case "localDeclaration": {
        const { variables, values } = statement;
        if (variables[0]!.isExported) this.#beginExports(statement);
        const places = variables.map((variable) => this.#declare(variable, variable.isExported));
        const targets = variables.map((variable) => targetOf(referenceTo(variable)));
        const isSpread = values.length < places.length && values.some(isCallOrVarargs);
        if (isSpread || values.length > places.length)
          return this.#defineAll(statement, places, { kind: "assignment", start, targets, values });
        return places.forEach((place, at) =>
          this.#define(statement, place, targets[at]!, values[at]),
        );
      }
      case "localFunction": {
        const { variable, value } = statement;
        this.#define(statement, this.#declare(variable), targetOf(referenceTo(variable)), value);
        return variable.isExported ? this.#export(statement, variable) : undefined;
      }
      case "record": {
        const { variable } = statement;
        const step: Step = { kind: "statement", start, statement };
        this.#defineAll(statement, [this.#declare(variable)], step);
        const isExported = statement.isExported && this.statements.at(-1)!.kind !== "return";
        return isExported ? this.#export(statement, variable) : undefined;
      }
      case "return": {
        const { values } = statement;
        const target: Target = { base: undefined, keys: [] };
        if (values.length < 2) return this.#define(statement, this.result, target, values[0]);
        const step: Step = { kind: "assignment", start, targets: [target], values };
        return this.#defineAll(statement, [this.result], step);
      }
      case "functionDeclaration":
        return this.#addAssignment(statement, [statement.target], [statement.value]);
      case "assignment":
        return this.#addAssignment(statement, statement.targets, statement.values);
      case "compoundAssignment":
        return this.#addAssignment(statement, [statement.target], []);
      default:
        return this.#addEffect(statement);
    }
  }

  #addAssignment(
    statement: Statement,
    targets: readonly Expression[],
    values: readonly Expression[],
  ): void {
    const places = targets.flatMap((target) => this.placeOf(target) ?? []);
    if (places.length < targets.length) return this.#addEffect(statement);
    if (places.length === 1 && values.length === 1)
      return this.#define(statement, places[0]!, targetOf(targets[0]!), values[0]);
    this.#defineAll(statement, places, { kind: "statement", start: statement.start, statement });
  }

  #addEffect(statement: Statement): void {
    const entry = newEntry(statement, { kind: "statement", start: statement.start, statement });
    entry.print = this.#reader.read(statement, entry, true);
    this.entries.push(entry);
  }

  #beginExports(statement: Statement): void {
    if (!this.hasExports) this.#addDefinition(statement, this.result, undefined, "exports");
    this.hasExports = true;
  }

  #export(statement: Statement, variable: Variable): void {
    this.#beginExports(statement);
    const target: Target = { base: undefined, keys: [variable] };
    this.#define(statement, this.#child(this.result, variable.name), target, referenceTo(variable));
  }

  /** For a step that cannot be taken apart. */
  #defineAll(statement: Statement, places: Place[], step: Step): void {
    for (const place of places) {
      const definition = this.#addDefinition(statement, place, step, "");
      definition.print += this.#reader.read(statement, definition);
      // Its functions and tasks are written once.
      if (place !== places[0]) definition.functions.length = definition.tasks.length = 0;
    }
  }

  #define(
    statement: Statement,
    place: Place,
    target: Target,
    written: Expression | undefined,
    owner?: Definition,
  ): void {
    if (!written) return void this.#addDefinition(statement, place, undefined, "nil");
    const calls: Call[] = [];
    let value = unwrap(written);
    for (; WRAPPERS.has(calleeName(value)!); value = unwrap(calls[0]!.arguments[0] ?? EMPTY))
      calls.unshift(value as Call);
    const alias = this.placeOf(value);
    const table = value.kind === "table" && isClosed(value) ? value : undefined;
    if (!alias && !table) [value, calls.length] = [unwrap(written), 0];

    const { start } = written;
    const step: Step = { kind: "assignment", start, targets: [target], values: [written] };
    const definition = this.#addDefinition(statement, place, step, "", {
      value,
      table,
      alias,
      owner,
    });
    definition.print += table ? "{}" : this.#reader.read(value, definition);
    this.#reader.readKeys(place, definition);
    if (value.kind === "function") this.functionAt(value.start)!.place = place;
    // What has moved in a list is another function, though its place is the same.
    if (isInList(place)) definition.print += definition.functions.map(({ text }) => text).join();
    alias?.aliases.push(place);

    let count = 0;
    for (const item of table?.items ?? []) {
      const key = item.key ?? ++count;
      const itemTarget = { base: target.base, keys: [...target.keys, key] };
      this.#define(statement, this.#child(place, key), itemTarget, item.value, definition);
    }
    for (const call of calls) {
      const entry = newEntry(statement, { kind: "call", start, call, table: target });
      const wrapper: Wrapper = { ...entry, call, wrapped: definition };
      const parameters = [call.callee, ...call.arguments.slice(1)];
      wrapper.print = `${place.path}:${parameters.map((node) => this.#reader.read(node, wrapper)).join()}`;
      definition.wrappers.push(wrapper);
      this.entries.push(wrapper);
    }
  }

  #addDefinition(
    statement: Statement,
    place: Place,
    step: Step | undefined,
    print: string,
    { value, table, alias, owner }: Partial<Definition> = {},
  ): Definition {
    // prettier-ignore
    const definition: Definition = { statement, print: `${place.path}=${print}`, step, reads: [],
      functions: [], tasks: [], place, value, table, owner, alias, wrappers: [] };
    place.definitions.push(definition);
    this.entries.push(definition);
    return definition;
  }
}

/** Stands for an argument that is missing. */
const EMPTY: Expression = { kind: "varargs", start: 0, end: 0 };

function newEntry(statement: Statement, step: Step): Entry {
  return { statement, print: "", step, reads: [], functions: [], tasks: [] };
}

function referenceTo(variable: Variable): Expression {
  return { kind: "local", start: variable.start, end: variable.end, variable };
}

function targetOf(base: Expression): Target {
  return { base, keys: [] };
}

/** Whether it is known how many items it has. */
function isClosed({ items }: TableConstructor): boolean {
  const last = items.at(-1);
  return !last || last.key !== undefined || !isCallOrVarargs(last.value);
}
