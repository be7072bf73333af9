import type { Address } from "../../bridge/core.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { Tag } from "../../abi/tags.ts";
import { bytesToString } from "../../vm/values/strings.ts";
import type { BuiltIn } from "../../vm/libraries.ts";
import type { Machine } from "../../vm/machine.ts";
import type { Stack } from "../../vm/stack.ts";
import type { TimeZone } from "../../vm/time-zones/zone.ts";
import { NANOSECONDS_PER_SECOND, type Instant } from "./calendar.ts";
import { DateTimeError } from "./error.ts";
import { fillIn, type Dialect } from "./template.ts";

export const TYPE_NAME = "DateTime";
/** No member or locale has a longer name, so no more of a string is read. */
export const MAX_NAME_LENGTH = 64;

// An instant is two doubles.
const SECONDS_OFFSET = SIZE_OF.Userdata;
const NANOSECONDS_OFFSET = SECONDS_OFFSET + Float64Array.BYTES_PER_ELEMENT;
const INSTANT_SIZE = 2 * Float64Array.BYTES_PER_ELEMENT;

/** As in Lune, a timestamp may be in any of the years -262143 to 262142. */
export const FIRST_TIMESTAMP = -8_334_601_228_800;
export const LAST_TIMESTAMP = 8_210_266_876_799;

export const LUNE_KEY = "Lune's DateTime";
export const ROBLOX_KEY = "Roblox's DateTime";

/** How the values of the library whose metatable has this key are saved. */
export function savedInstants(key: string): NonNullable<BuiltIn["values"]> {
  const isWithin = (number: number, first: number, last: number): boolean =>
    Number.isInteger(number) && number >= first && number <= last;
  return {
    key,
    byteLength: INSTANT_SIZE,
    isValid: (bytes) =>
      isWithin(bytes.getFloat64(0, true), FIRST_TIMESTAMP, LAST_TIMESTAMP) &&
      isWithin(
        bytes.getFloat64(NANOSECONDS_OFFSET - SECONDS_OFFSET, true),
        0,
        2 * NANOSECONDS_PER_SECOND - 1,
      ),
  };
}

/** Carries the `Status` of a call of Luau code out of a library's function. */
export class Unwinding {
  readonly status: number;

  constructor(status: number) {
    this.status = status;
  }
}

/**
 * The arguments and results of one call of a library's function. A wrong argument throws the core's
 * exception, and each push gives 1.
 */
export class Call {
  readonly machine: Machine;
  readonly stack: Stack;
  /** Of this library's values. */
  readonly metatable: Address;
  readonly #isRepeated: boolean;
  #fieldsRead = 0;

  constructor(machine: Machine, key: string, isRepeated: boolean) {
    const { heap } = machine;
    this.#isRepeated = isRepeated;
    this.machine = machine;
    this.stack = machine.stack;
    this.metatable = heap.objectOf(machine.field(machine.registry, key));
  }

  get zone(): TimeZone {
    return this.machine.time.zone;
  }

  isAbsent(position: number): boolean {
    return this.machine.heap.tagOf(this.stack.at(position)) === Tag.Nil;
  }

  number(position: number): number {
    return this.machine.core.checkNumber(position);
  }

  /** The start of a string. */
  text(position: number, maxLength: number): string {
    const { core, heap } = this.machine;
    return bytesToString(heap.stringBytes(core.checkString(position)).subarray(0, maxLength));
  }

  locale(position: number): string {
    return this.isAbsent(position) ? "en" : this.text(position, MAX_NAME_LENGTH);
  }

  instant(position: number): Instant {
    const { core, heap } = this.machine;
    const value = this.stack.at(position);
    const object = heap.objectOf(value);
    const isUserdata = heap.tagOf(value) === Tag.Userdata;
    if (!isUserdata || heap.get(Layout.Userdata.metatable, object) !== this.metatable) {
      const isNamesake = heap.stringText(core.typeName(value)) === TYPE_NAME;
      if (isNamesake) throw new DateTimeError(`the ${TYPE_NAME} comes from another library`);
      core.wrongType(position, heap.intern(TYPE_NAME));
    }
    return {
      seconds: heap.view.getFloat64(object + SECONDS_OFFSET, true),
      nanoseconds: heap.view.getFloat64(object + NANOSECONDS_OFFSET, true),
    };
  }

  /**
   * A field of the only argument, which may come from its `__index`. It must be a number or nil. The fields
   * stay on the stack, so that a call which is unwound in `__index` can start again without asking twice.
   */
  numberField(name: string): number | undefined {
    const { stack } = this;
    const { core, heap } = this.machine;
    core.checkTag(1, Tag.Table);
    const position = 2 + this.#fieldsRead++;
    if (position === 2 && !this.#isRepeated) stack.truncate(1);
    if (position > stack.size) {
      stack.pushString(name);
      const status = core.beginIndex(stack.at(1));
      if (status < 0) throw new Unwinding(status);
    }
    const value = stack.at(position);
    if (heap.tagOf(value) === Tag.Nil) return undefined;
    const number = core.coerceToNumber(value);
    if (number) return heap.numberOf(number);
    const type = heap.stringText(core.typeName(value));
    throw new DateTimeError(`${name} must be a number, got ${type}`);
  }

  pushInstant({ seconds, nanoseconds }: Instant): number {
    const { core, heap } = this.machine;
    const object = core.newInlineUserdata(INSTANT_SIZE, this.metatable) >>> 0;
    heap.view.setFloat64(object + SECONDS_OFFSET, seconds, true);
    heap.view.setFloat64(object + NANOSECONDS_OFFSET, nanoseconds, true);
    return this.stack.push(Tag.Userdata, object);
  }

  pushNumbers(fields: Readonly<Record<string, number>>, { isFrozen = false } = {}): number {
    const { stack } = this;
    const { core, heap } = this.machine;
    const entries = Object.entries(fields);
    const table = core.newTable(0, entries.length) >>> 0;
    for (const [name, value] of entries) {
      const key = heap.intern(name);
      stack.pushNumber(value);
      core.rawSetField(table, key, stack.pop());
    }
    if (isFrozen) core.setFrozen(table, 1);
    return stack.push(Tag.Table, table);
  }

  /** Each byte of the format is a step, and the result has to fit in the VM while it grows. */
  pushFormatted(format: Uint8Array, dialect: Dialect): number {
    const { core } = this.machine;
    const text = fillIn(format, dialect, (consumed, length) => {
      core.chargeSteps(consumed);
      core.reserveBytes(length);
    });
    return this.stack.pushString(text);
  }
}
