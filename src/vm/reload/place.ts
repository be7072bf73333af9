// The parts of an outline: the places that a top level gives values to, and what it does to them.

import type { ByteString } from "../../compiler/byte-string.ts";
import type {
  Call,
  Expression,
  LiteralValue,
  Statement,
  TableConstructor,
  Variable,
} from "../../compiler/check/syntax/tree.ts";
import type { FunctionNotes, Step } from "../../compiler/index.ts";

/** The paths of the two places that are no variable and no field. */
export const RESULT = "return";
export const GLOBALS = "_G";

export type Constant = LiteralValue | readonly [x: number, y: number, z: number];

/** A name, a number, or what computes a key. */
export type Key = ByteString | number | Expression;

/** A variable of the top level, the module's result, its globals, or a field of any place. */
export class Place {
  /** The same in each version of a file, such as `Enemy.stats[1]`. */
  readonly path: string;
  readonly parent: Place | undefined;
  readonly key: Key | undefined;
  readonly children: Place[] = [];
  readonly definitions: Definition[] = [];
  /** The effects that assign to it, or that may fill its table. */
  readonly writers: Entry[] = [];
  /** The places that are given its value. */
  readonly aliases: Place[] = [];
  /** Undefined for an exported variable, which is a field of the result. */
  variable: Variable | undefined = undefined;
  /** What computes the key gives this. */
  constantKey: Constant | undefined = undefined;
  /** Some function assigns to the variable. */
  isState = false;

  constructor(path: string, parent?: Place, key?: Key) {
    this.path = path;
    this.parent = parent;
    this.key = key;
    parent?.children.push(this);
  }

  get root(): Place {
    return this.parent?.root ?? this;
  }

  /** The one that decides what it holds when the top level has ended. */
  get definition(): Definition | undefined {
    return this.definitions.at(-1);
  }
}

/** A statement of the top level, or a part of one that can run by itself. */
export interface Entry {
  readonly statement: Statement;
  /** What it says, without its layout, its types and the insides of its functions. */
  print: string;
  /** Undefined for a declaration without a value, and for the table of exports. */
  readonly step: Step | undefined;
  readonly reads: Place[];
  /** Those that are written in it, but not those inside them. */
  readonly functions: FunctionOutline[];
  /** What it gives `task.spawn` and its kind to run. */
  readonly tasks: (FunctionOutline | Place)[];
}

/** An entry that gives a place a value. Any other is an effect. */
export interface Definition extends Entry {
  readonly place: Place;
  /** Without its wrappers. Undefined if no one expression gives it. */
  readonly value: Expression | undefined;
  /** The value, if it is a constructor whose items are definitions too. */
  readonly table: TableConstructor | undefined;
  /** The constructor's definition, for such an item. */
  readonly owner: Definition | undefined;
  /** The place that the value just names. */
  readonly alias: Place | undefined;
  /** The calls of `setmetatable` and `table.freeze` around a constructor or an alias, from the inside out. */
  readonly wrappers: Wrapper[];
}

export interface Wrapper extends Entry {
  readonly call: Call;
  readonly wrapped: Definition;
}

export interface FunctionOutline {
  /** That of its proto. */
  readonly index: number;
  readonly notes: FunctionNotes;
  readonly text: ByteString;
  /** Its name, or else what comes before it on its line. */
  readonly label: string;
  readonly children: FunctionOutline[];
  /** The variables of the top level that it names, or any function inside it. */
  readonly named: Set<Place>;
  /** The one that it is the whole value of. */
  place: Place | undefined;
}

export function isDefinition(entry: Entry): entry is Definition {
  return "place" in entry;
}

export function isWrapper(entry: Entry): entry is Wrapper {
  return "wrapped" in entry;
}

/** Its path then changes when an item is put in before it. */
export function isInList({ key, parent }: Place): boolean {
  return parent !== undefined && (typeof key === "number" || isInList(parent));
}

/** The number of the items without keys. */
export function lengthOf({ items }: TableConstructor): number {
  return items.reduce((count, { key }) => count + (key ? 0 : 1), 0);
}

/** The last name in `name(...)` or `library.name(...)`. */
export function calleeName(node: Expression | undefined): string | undefined {
  if (node?.kind !== "call") return undefined;
  const { callee } = node;
  if (callee.kind === "field") return callee.name.text;
  if (callee.kind === "local") return callee.variable.name;
  return callee.kind === "global" ? callee.name : undefined;
}

/** Whether it makes something, where `require` only finds it. */
export function isMakingCall(node: Expression | undefined): boolean {
  return node?.kind === "methodCall" || (node?.kind === "call" && calleeName(node) !== "require");
}
