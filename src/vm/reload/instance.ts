// One run of a file's top level, as it is now. Nothing has kept its variables, so that a file which is never
// reloaded pays nothing. Their values are found where the program has left them: in upvalues, in the frame
// of a top level that is still running, in the module's result, and in tables that hold its functions.

import { RECORD_NAME_PREFIX } from "../../abi/bytecode.ts";
import { TableFlag, Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { VECTOR_OFFSETS } from "../../bridge/heap.ts";
import { toBytes } from "../../compiler/byte-string.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import type { Scope } from "../environments.ts";
import type { Machine } from "../machine.ts";
import { constantOf } from "./constants.ts";
import type { Outline } from "./outline.ts";
import {
  GLOBALS,
  isMakingCall,
  RESULT,
  type Constant,
  type FunctionOutline,
  type Place,
} from "./place.ts";
import { bodyOf, framesOf, pcOf, upvalueSlot, type LiveClosure, type Survey } from "./survey.ts";

/** A value in the heap. It is good until a table is changed. */
export interface Found {
  readonly tag: Tag;
  readonly object: Address;
  /** Where it lies, unless it is just known to exist. */
  readonly slot?: Address;
  /** That of a variable which closures share. */
  readonly cell?: Address;
  /** The top level has certainly made this table itself, so a reload may thaw it. */
  readonly isOwn?: boolean;
}

/** Where an instance lives. */
export interface Home {
  readonly scope: Scope;
  /** The slot of what a module has returned. */
  readonly result: Address | undefined;
  readonly closures: readonly LiveClosure[];
}

/** Longer chains of `__index` tables are not followed. */
const MAX_INHERITANCE = 8;

export class Instance {
  /** The version that it is at. */
  readonly outline: Outline;
  readonly scope: Scope;
  readonly closures: readonly LiveClosure[];
  /** The threads that were made to run one of its closures, and have not ended. */
  readonly threads = new Map<Address, LiveClosure>();
  readonly #machine: Machine;
  readonly #tables: Uint32Array;
  /** By path. */
  readonly #values = new Map<string, Found | undefined>();

  constructor(machine: Machine, { threads, tables }: Survey, outline: Outline, home: Home) {
    const { heap } = machine;
    this.#machine = machine;
    this.#tables = tables;
    this.outline = outline;
    this.scope = home.scope;
    this.closures = home.closures;
    const byBody = new Map(home.closures.map((closure) => [closure.body, closure]));
    for (const thread of threads) {
      const closure = byBody.get(bodyOf(heap, thread)!);
      if (closure) this.threads.set(thread, closure);
    }
    this.#values.set(GLOBALS, { tag: Tag.Table, object: home.scope.globals });
    if (home.result) this.#values.set(RESULT, this.#at(home.result, this.#makesResult()));
    for (const closure of home.closures) this.#readUpvalues(closure);
    for (const [thread, closure] of this.threads)
      if (closure.proto.isMain) this.#readRegisters(thread, closure);
  }

  /** Whether it is a script that the host has loaded, and not called. */
  get isYetToRun(): boolean {
    const { heap } = this.#machine;
    const hasRun = ({ proto, names }: LiveClosure): boolean =>
      names.upvalues.length > 0 ||
      heap.get(Layout.Proto.callCount, proto.address) > 0 ||
      heap.get(Layout.Proto.entry, proto.address) !== heap.state(Layout.State.interpreterEntry);
    const isSet = (global: Place): boolean =>
      !!global.definition && this.valueOf(global)?.tag !== Tag.Nil;
    return (
      this.closures.some(({ proto }) => proto.isMain) &&
      this.threads.size === 0 &&
      !this.closures.some(hasRun) &&
      !this.outline.globals.children.some(isSet)
    );
  }

  /** For a place of any version. Undefined if it cannot be found out. */
  valueOf(place: Place): Found | undefined {
    const { path } = place;
    if (!this.#values.has(path)) {
      // Places may be aliases of each other.
      this.#values.set(path, undefined);
      const own = this.outline.places.get(path);
      const found = this.#lookUp(own ?? place) ?? (own && this.#recover(own));
      this.#values.set(path, found ?? (this.takesResult(place) ? this.#resultTable() : undefined));
    }
    return this.#values.get(path);
  }

  /** Whether it is a new variable for the table that the file returns, as after a renaming. */
  takesResult({ path, parent, aliases, definition }: Place): boolean {
    const isReturned = !parent && aliases.some((alias) => alias.path === RESULT);
    return isReturned && definition?.table !== undefined && !this.outline.places.has(path);
  }

  /** Whether a reload may write to the table at a place, if need be after thawing it. */
  mayWrite(place: Place, { object, isOwn }: Found): boolean {
    return !this.isFrozen(object) || isOwn || this.#countHeld(place, object) > 0;
  }

  isFrozen(table: Address): boolean {
    return (this.#machine.heap.get(Layout.Table.flags, table) & TableFlag.Frozen) !== 0;
  }

  lengthOf(table: Address): number {
    return this.#machine.core.tableLength(table);
  }

  /** The address of a place's key, if that is known. It is good until the next call. */
  keyOf({ key, constantKey }: Place): Address | undefined {
    const { heap } = this.#machine;
    const constant = typeof key === "object" ? constantKey : key;
    const scratch = ADDRESS_OF.HOST_VALUE;
    if (typeof constant === "string")
      heap.setValue(scratch, Tag.String, heap.intern(toBytes(constant)));
    else if (typeof constant === "number" && !Number.isNaN(constant))
      heap.setNumber(scratch, constant);
    else return undefined;
    return scratch;
  }

  /** Whether a place of its own version still has what the source gave it. Undefined if there is no telling. */
  isAsWritten(place: Place): boolean | undefined {
    const [found, definition] = [this.valueOf(place), place.definition];
    if (!found || !definition) return undefined;
    const { value, table, step } = definition;
    if (value?.kind === "function") return found.tag === Tag.Function;
    if (!table) {
      const constant = step ? value && constantOf(value, this.outline) : null;
      return constant === undefined ? undefined : this.#equals(found, constant);
    }
    if (found.tag !== Tag.Table) return false;
    const fields = place.children.filter((child) => child.definition);
    let count = 0;
    this.#machine.forEachEntry(found.object, () => count++);
    return count <= fields.length && fields.every((field) => this.isAsWritten(field) !== false);
  }

  #at(slot: Address, isOwn = false): Found {
    const { heap } = this.#machine;
    if (heap.tagOf(slot) !== Tag.Cell)
      return { tag: heap.tagOf(slot), object: heap.objectOf(slot), slot, isOwn };
    const cell = heap.objectOf(slot);
    return { ...this.#at(heap.get(Layout.Cell.location, cell), isOwn), cell };
  }

  #resultTable(): Found | undefined {
    const found = this.#makesResult() ? this.valueOf(this.outline.result) : undefined;
    return found?.tag === Tag.Table ? { ...found, cell: undefined } : undefined;
  }

  #makesResult(): boolean {
    const { result, hasEarlyReturn, hasExports } = this.outline;
    return !hasEarlyReturn && (hasExports || makesOwnTable(result.definition?.alias ?? result));
  }

  #readUpvalues({ body, names, version }: LiveClosure): void {
    const count = this.#machine.heap.get(Layout.Closure.count, body);
    names.upvalues.slice(0, count).forEach(({ declaration }, index) => {
      this.#offer(version, declaration, upvalueSlot(body, index));
    });
  }

  #readRegisters(thread: Address, { proto, names, version }: LiveClosure): void {
    const { heap } = this.#machine;
    const [frame] = framesOf(heap, thread);
    // Compiled code does not write the variables that it has no more use for.
    const entry = heap.get(Layout.Proto.entry, proto.address);
    if (!frame || entry !== heap.state(Layout.State.interpreterEntry)) return;
    const pc = pcOf(heap, frame);
    const base = heap.get(Layout.Frame.base, frame);
    for (const { declaration, register, startPc, endPc } of names.locals) {
      if (pc >= startPc && pc < endPc && register < proto.proto.registerCount)
        this.#offer(version, declaration, base + register * SIZE_OF.Value);
    }
  }

  /** What is left of an earlier version may have a constant that has been edited since. */
  #offer(version: Outline, declaration: number, slot: Address): void {
    const place = version.variables.get(declaration);
    if (!place || this.#values.has(place.path)) return;
    const own = this.outline.places.get(place.path);
    const found = this.#at(
      slot,
      place.path === RESULT ? this.#makesResult() : makesOwnTable(place),
    );
    const isSame = found.tag > Tag.String && own?.definition?.print === place.definition?.print;
    if (version === this.outline || (own && (found.cell || isSame)))
      this.#values.set(place.path, found);
  }

  #lookUp(place: Place): Found | undefined {
    const { core, heap } = this.#machine;
    const parent = place.parent && this.valueOf(place.parent);
    if (parent?.tag !== Tag.Table) return undefined;
    let table = parent.object;
    for (let depth = 0; depth < MAX_INHERITANCE; depth++) {
      const key = this.keyOf(place);
      if (!key) return undefined;
      const found = this.#at(core.findSlot(table, key) >>> 0);
      const metatable = heap.get(Layout.Table.metatable, table);
      // What a file only mentions, such as the host's global, may be inherited.
      if (found.tag !== Tag.Nil || place.definition || metatable === 0) return found;
      const index = this.#machine.field(metatable, "__index");
      if (heap.tagOf(index) !== Tag.Table) return heap.tagOf(index) === Tag.Nil ? found : undefined;
      table = heap.objectOf(index);
    }
    return undefined;
  }

  /** For a place that nothing leads to by name. */
  #recover(place: Place): Found | undefined {
    const { definition, definitions, aliases, isState } = place;
    if (!definition || isState) return undefined;
    const { value, alias, table, statement } = definition;
    if (value?.kind === "function") {
      const [closure] = this.#closuresOf(this.outline.functionAt(value.start)!);
      return closure === undefined ? undefined : { tag: Tag.Function, object: closure };
    }
    if (alias) {
      const found = this.valueOf(alias);
      return found && found.tag > Tag.String ? { ...found, cell: undefined } : undefined;
    }
    const isMade = table || isMakingCall(value) || statement.kind === "record";
    const copies = isMade && definitions.length === 1 ? aliases : [];
    const copyIn = (places: readonly Place[]): Found | undefined => {
      const found = places
        .map((copy) => this.valueOf(copy))
        .find((at) => at && at.tag > Tag.String);
      return found && { ...found, cell: undefined };
    };
    return (
      copyIn(copies.filter(({ path }) => path === RESULT)) ??
      this.#findHolder(place) ??
      copyIn(copies) ??
      (statement.kind === "record" ? this.#findShape(statement.name.text) : undefined)
    );
  }

  /** The table that has the most of the functions that were defined in a place's fields. */
  #findHolder(place: Place): Found | undefined {
    const fields = this.#functionFields(place);
    if (fields.length === 0) return undefined;
    let [object, most] = [0, 0];
    for (const table of this.#tables) {
      const count = this.#countIn(table, fields);
      // A class that has copied its base's methods has more besides.
      if (
        count > most ||
        (count > 0 && count === most && this.#sizeOf(table) < this.#sizeOf(object))
      )
        [object, most] = [table, count];
    }
    return object ? { tag: Tag.Table, object } : undefined;
  }

  #findShape(name: string): Found | undefined {
    const { heap } = this.#machine;
    const typeName = heap.intern(RECORD_NAME_PREFIX + name);
    const shapes = this.#tables.filter(
      (table) =>
        heap.get(Layout.Table.flags, table) & TableFlag.RecordShape &&
        heap.get(Layout.Schema.name, heap.get(Layout.ShapeTable.schema, table)) === typeName,
    );
    return shapes.length === 1 ? { tag: Tag.Table, object: shapes[0]! } : undefined;
  }

  #countHeld(place: Place, table: Address): number {
    const own = this.outline.places.get(place.path);
    return own ? this.#countIn(table, this.#functionFields(own)) : 0;
  }

  /** Each key, with the closures that there are of the function that was put under it. */
  #functionFields({ children }: Place): [key: Address, closures: Address[]][] {
    return children.flatMap(({ key, definition }) => {
      const { value } = definition?.alias?.definition ?? definition ?? {};
      if (typeof key !== "string" || value?.kind !== "function") return [];
      const closures = this.#closuresOf(this.outline.functionAt(value.start)!);
      return closures.length > 0 ? [[this.#machine.heap.intern(toBytes(key)), closures]] : [];
    });
  }

  #countIn(table: Address, fields: readonly [key: Address, closures: Address[]][]): number {
    const { core, heap } = this.#machine;
    let count = 0;
    for (let index = 0; index < fields.length; index++) {
      const slot = core.findField(table, fields[index]![0]);
      if (heap.tagOf(slot) === Tag.Function && fields[index]![1].includes(heap.objectOf(slot)))
        count++;
      // Most tables are no candidates, and the game is unlikely to have replaced several in a row.
      else if (count === 0 && index >= 2) break;
    }
    return count;
  }

  #sizeOf(table: Address): number {
    let size = 0;
    this.#machine.forEachEntry(table, () => size++);
    return size;
  }

  #closuresOf(own: FunctionOutline): Address[] {
    return this.closures.filter(({ outline }) => outline === own).map(({ address }) => address);
  }

  #equals({ tag, slot, object }: Found, constant: Constant): boolean {
    const { heap } = this.#machine;
    if (constant === null) return tag === Tag.Nil;
    switch (typeof constant) {
      case "boolean":
        return tag === (constant ? Tag.True : Tag.False);
      case "number":
        return tag === Tag.Number && heap.numberOf(slot!) === constant;
      case "bigint":
        return tag === Tag.Integer && heap.view.getBigInt64(slot!, true) === constant;
      case "string":
        return tag === Tag.String && heap.intern(toBytes(constant)) === object;
      default:
        return (
          tag === Tag.Vector &&
          VECTOR_OFFSETS.every(
            (at, axis) => heap.view.getFloat32(slot! + at, true) === constant[axis],
          )
        );
    }
  }
}

function makesOwnTable({ parent, definitions, variable }: Place): boolean {
  const [{ table, statement } = {}] = definitions;
  const isFixed = !parent && definitions.length === 1 && !variable?.isReassigned;
  return isFixed && (table !== undefined || statement?.kind === "record");
}
