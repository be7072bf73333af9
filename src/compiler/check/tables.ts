// The tables that a module builds, and what it puts in them. A write is given to a table when names
// alone lead there, as in `function Class:method()`. Any other is a stray, which may reach any table.

import {
  type Assignable,
  type Call,
  type Expression,
  type MethodCall,
  type Node,
  type RecordDeclaration,
  unwrap,
  type Variable,
} from "./syntax/tree.ts";
import { append, getOrAdd } from "./maps.ts";
import type { Module } from "./project.ts";
import { memberName, type Named, stringIn, type Survey, type Value, valueOf } from "./survey.ts";

/** A table constructor, the shape of a record, a module's exports, or whatever a call has returned. */
export interface Table {
  readonly kind: "table";
  readonly module: Module;
  readonly origin: Expression | RecordDeclaration;
  /** That of the first variable to hold it. */
  name: string | undefined;
  /** Undefined stands for a compound assignment. */
  readonly members: Map<string, (Value | undefined)[]>;
  readonly metatables: Expression[];
  /** Where it is passed to a function or written by a computed key, and so may gain anything. */
  readonly exposures: Expression[];
  hasComputedKeys: boolean;
  /** It is given functions or an `__index` after it is made, as a class is. */
  hasBehaviour: boolean;
}

export interface StrayWrite {
  readonly object: Expression;
  readonly value: Value | undefined;
}

/** These give back their first argument. */
const IDENTITIES = ["setmetatable", "table.freeze", "assert"];
/** These add nothing to their arguments. */
const READERS = new Set([
  ...IDENTITIES,
  ..."getmetatable ipairs next pairs print rawequal rawget tostring type typeof unpack".split(" "),
  ..."clone concat find isfrozen remove sort unpack".split(" ").map((name) => `table.${name}`),
]);

export class Tables {
  readonly strayWrites = new Map<string, StrayWrite[]>();
  readonly strayExposures: Expression[] = [];
  /** Names of stray writes that are not declarations of methods. */
  readonly strayNames = new Set<string>();
  /** Names that objects with a metatable have of their own, and that may hide a class's. */
  readonly instanceNames = new Set<string>();
  /** Every name that is written after its table or record is made. */
  readonly writtenNames = new Set<string>();
  /** The value of a module that returns none. */
  readonly exports: Table;
  readonly #module: Module;
  readonly #survey: Survey;
  readonly #tables = new Map<Node, Table>();
  readonly #variables = new Map<Named, Table>();
  readonly #stored = new Map<Value, Table>();

  constructor(module: Module, survey: Survey) {
    this.#module = module;
    this.#survey = survey;
    this.exports = this.madeBy(module.main);
    for (const node of survey.nodes) this.#note(node);
    for (const table of this.#tables.values()) {
      if (table.metatables.length === 0 || isClass(table)) continue;
      for (const name of table.members.keys()) this.instanceNames.add(name);
    }
  }

  madeBy(origin: Table["origin"]): Table {
    return getOrAdd(this.#tables, origin, () => this.#make(origin));
  }

  heldBy(variable: Named): Table | undefined {
    return this.#variables.get(variable);
  }

  find(expression: Expression): Table | undefined {
    const node = unwrap(expression);
    switch (node.kind) {
      case "local":
        return this.heldBy(node.variable);
      case "global":
        return this.heldBy(node.name);
      case "field":
      case "index": {
        const name = memberName(node);
        const values = name === undefined ? undefined : this.find(node.object)?.members.get(name);
        return values?.length === 1 && values[0] ? this.#stored.get(values[0]) : undefined;
      }
      case "call": {
        const isIdentity = IDENTITIES.includes(this.#survey.builtinName(node.callee) ?? "");
        return (
          (isIdentity && node.arguments[0] && this.find(node.arguments[0])) || this.madeBy(node)
        );
      }
      case "methodCall":
      case "table":
        return this.madeBy(node);
      default:
        return undefined;
    }
  }

  #make(origin: Table["origin"]): Table {
    const table: Table = {
      kind: "table",
      module: this.#module,
      origin,
      name: undefined,
      members: new Map(),
      metatables: [],
      exposures: [],
      hasComputedKeys: false,
      hasBehaviour: false,
    };
    for (const { key, value } of origin.kind === "table" ? origin.items : []) {
      const name = stringIn(key);
      if (name !== undefined) this.#store(table, name, valueOf([value]));
      else if (key && key.kind !== "literal") table.hasComputedKeys = true;
    }
    return table;
  }

  #note(node: Node): void {
    switch (node.kind) {
      case "record":
        return this.#declare(node.variable, this.madeBy(node), node.isExported);
      case "localFunction":
        return this.#declare(node.variable, undefined);
      case "localDeclaration":
        return node.variables.forEach((variable, index) => {
          this.#declare(variable, node.values[index] && this.find(node.values[index]));
        });
      case "assignment":
        return node.targets.forEach((to, index) => this.#write(to, valueOf(node.values, index)));
      case "functionDeclaration":
        return this.#write(node.target, valueOf([node.value]));
      case "compoundAssignment":
        return this.#write(node.target, undefined);
      case "call":
      case "methodCall":
        return this.#noteCall(node);
    }
  }

  #declare(variable: Variable, table: Table | undefined, isExported = variable.isExported): void {
    this.#bind(variable, table);
    if (!isExported) return;
    const { name, start, end } = variable;
    this.#store(this.exports, name, valueOf([{ kind: "local", variable, start, end }]));
  }

  #bind(variable: Named, table: Table | undefined): void {
    if (!table || !this.#survey.originOf(variable)) return;
    this.#variables.set(variable, table);
    table.name ??= typeof variable === "string" ? variable : variable.name;
  }

  #write(target: Assignable, value: Value | undefined): void {
    const written = value?.values[value.index];
    if (target.kind === "local" || target.kind === "global") {
      const variable = target.kind === "local" ? target.variable : target.name;
      return this.#bind(variable, written && this.find(written));
    }
    const { object } = target;
    const name = memberName(target);
    const table = name === "__index" ? this.#findClass(object) : this.find(object);
    if (name === undefined) {
      if (table) table.hasComputedKeys = true;
      return this.#expose(object);
    }

    this.writtenNames.add(name);
    const isFunction = written?.kind === "function";
    if (table) {
      this.#store(table, name, value);
      table.hasBehaviour ||= isFunction || name === "__index";
    }
    if (table && !isResult(table)) return;
    append(this.strayWrites, name, { object, value });
    if (!isFunction || !(table || written.isMethod)) this.strayNames.add(name);
  }

  /** In `self.__index = self`, `self` is the class. */
  #findClass(object: Expression): Table | undefined {
    const origin = object.kind === "local" ? this.#survey.originOf(object.variable) : undefined;
    const isSelf = origin?.kind === "parameter" && origin.function.isMethod && origin.index === 0;
    const parent = isSelf ? this.#survey.parents.get(origin.function) : undefined;
    const isDeclared = parent?.kind === "functionDeclaration" && parent.target.kind === "field";
    return this.find(isDeclared ? parent.target.object : object);
  }

  #store(table: Table, name: string, value: Value | undefined): void {
    const written = value?.values[value.index];
    const stored = written && this.find(written);
    if (stored) this.#stored.set(value, stored);
    append(table.members, name, value);
  }

  #noteCall(call: Call | MethodCall): void {
    const builtin = call.kind === "call" ? this.#survey.builtinName(call.callee) : undefined;
    const [first, second] = call.arguments;
    if (builtin === "setmetatable" && first && second) {
      const table = this.find(first);
      table?.metatables.push(second);
      if (!table || isResult(table)) this.strayExposures.push(first);
    } else if (!READERS.has(builtin ?? "")) {
      for (const argument of call.arguments) this.#expose(argument);
    }
  }

  #expose(node: Expression): void {
    const table = this.find(node);
    table?.exposures.push(node);
    if (!table || isResult(table)) this.strayExposures.push(node);
  }
}

/** What a call returned may have other names too, so writes to it are strays as well. */
export function isResult({ origin }: Table): boolean {
  return origin.kind === "call" || origin.kind === "methodCall";
}

/** A constructor that declares functions on its own `self` makes instances. */
export function isClass(table: Table): boolean {
  return table.origin.kind === "record" || (table.hasBehaviour && table.name !== "self");
}
