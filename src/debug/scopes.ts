// The variables that a frame has, by name.

import { Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import type { ConstantValue, FunctionNames } from "../compiler/notes.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import type { LoadedProto } from "../jit/registry.ts";
import type { Debuggee } from "./debuggee.ts";
import { Refusal } from "./fields.ts";
import { inlinedCallsAt, type InlinedCall, type Site } from "./sites.ts";
import type { Frame } from "./stacks.ts";
import { functionName, makeValue, readValue, storeValue, type Value } from "./values.ts";

export interface Variable {
  readonly name: string;
  readonly isConstant?: boolean;
  read(): Value;
  /** @throws {Refusal} if it cannot be changed. */
  write(value: Value): void;
}

interface Declared extends Variable {
  readonly declaration: number;
}

/** The hidden local of a module that has its exported variables. */
export const EXPORTS = "__EXP";

/** One call in a frame of Luau code: the frame's own, or one that the bytecode compiler has inlined in it. */
export class Activation {
  readonly debuggee: Debuggee;
  readonly frame: Frame;
  /** See `Site`. */
  readonly level: number;
  readonly line: number;
  readonly #pc: number;
  readonly #names: FunctionNames | undefined;
  /** All that are under way in the frame, the outermost first. */
  readonly #calls: readonly InlinedCall[];

  private constructor(debuggee: Debuggee, frame: Frame, level: number, line: number) {
    this.debuggee = debuggee;
    this.frame = frame;
    this.level = level;
    this.line = line;
    this.#pc = frame.pc;
    this.#names = debuggee.namesOf(frame.loaded!);
    this.#calls = inlinedCallsAt(this.#names, frame.pc);
  }

  /** The innermost first. `site` is where the frame has stopped, if it has. */
  static allIn(debuggee: Debuggee, frame: Frame, site?: Site): Activation[] {
    const { pc, loaded } = frame;
    const calls = inlinedCallsAt(debuggee.namesOf(loaded!), pc).slice(0, site?.level);
    const lines = [...calls.map(({ line }) => line), site?.line ?? loaded!.proto.lines?.[pc] ?? 0];
    return lines.map((line, level) => new Activation(debuggee, frame, level, line)).reverse();
  }

  get name(): string {
    const { machine, loaded, code } = this.frame;
    const call = this.#calls[this.level - 1];
    if (call) return loaded!.load.protos[call.proto]?.name ?? "?";
    return functionName(machine.heap, code) ?? loaded!.name;
  }

  /** False once code that the client has run has resumed its thread. */
  get isCurrent(): boolean {
    return this.frame.isThere && this.frame.pc === this.#pc;
  }

  get hasNames(): boolean {
    return this.#names !== undefined;
  }

  get globals(): Address {
    return this.frame.machine.heap.get(Layout.Closure.environment, this.frame.closure);
  }

  /** In the order of their declarations, without those that are shadowed. */
  get locals(): Variable[] {
    const call = this.#calls[this.level - 1];
    return innermost(this.#inScope().filter(({ declaration }) => !call || isIn(call, declaration)));
  }

  get upvalues(): Variable[] {
    const { debuggee, frame } = this;
    const outer = this.#constants().filter(({ declaration }) => declaration < this.#names!.start);
    const own = [...upvaluesOf(debuggee, frame.closure), ...outer];
    const call = this.#calls[this.level - 1];
    if (!call) return innermost(own);
    return innermost(
      [...own, ...this.#inScope()].filter(({ declaration }) => declaration < call.start),
    );
  }

  get varargs(): Variable[] {
    const { frame } = this;
    if (this.level > 0 || !frame.loaded!.proto.isVararg) return [];
    const count = frame.machine.heap.get(Layout.Frame.count, frame.address);
    return Array.from({ length: count }, (_, index) =>
      this.#inRegister(`...[${index + 1}]`, index - count - 1),
    );
  }

  /** Those of the frame, but for the inlined calls that this one is making. */
  #inScope(): Declared[] {
    const { pc } = this.frame;
    const locals = (this.#names?.locals ?? [])
      .filter(({ startPc, endPc }) => startPc <= pc && pc < endPc)
      .sort((a, b) => a.startPc - b.startPc || a.register - b.register)
      .map(({ name, register, declaration }) => ({
        ...this.#inRegister(name, register),
        declaration,
      }));
    const constants = this.#constants().filter(({ declaration }) => {
      const { start } = this.#names!;
      return declaration >= start || this.#calls.some((call) => isIn(call, declaration));
    });
    const deeper = this.#calls.slice(this.level);
    return [...locals, ...constants].filter(
      ({ declaration }) => !deeper.some((call) => isIn(call, declaration)),
    );
  }

  #constants(): Declared[] {
    const { pc, machine } = this.frame;
    return (this.#names?.constants ?? [])
      .filter(({ startPc, endPc }) => startPc <= pc && pc < endPc)
      .map(({ name, declaration, value }) => ({
        name,
        declaration,
        isConstant: true,
        read: () => constantValue(machine.heap, value),
        write() {
          throw new Refusal(
            `the compiler has put the value of ${name} in its place; the option debuggable keeps it a variable`,
          );
        },
      }));
  }

  #inRegister(name: string, register: number): Variable {
    const { frame } = this;
    return inSlot(this.debuggee, frame.loaded!, name, () => frame.base + register * SIZE_OF.Value);
  }
}

/** None for a builtin, or if their names are not known. */
export function upvaluesOf(debuggee: Debuggee, closure: Address): Declared[] {
  const { heap, protos } = debuggee.machine;
  const loaded = protos.get(heap.get(Layout.Closure.code, closure));
  const names = (loaded && debuggee.namesOf(loaded)?.upvalues) ?? [];
  return names
    .slice(0, heap.get(Layout.HeapObject.count, closure))
    .map(({ name, declaration }, index) => {
      const own = closure + SIZE_OF.Closure + index * SIZE_OF.Value;
      const slot = (): Address =>
        heap.tagOf(own) === Tag.Cell ? heap.get(Layout.Cell.location, heap.objectOf(own)) : own;
      return { ...inSlot(debuggee, loaded!, name, slot), declaration };
    });
}

function inSlot(
  debuggee: Debuggee,
  owner: LoadedProto,
  name: string,
  slot: () => Address,
): Variable {
  const { heap } = debuggee.machine;
  return {
    name,
    read: () => readValue(heap, slot()),
    write(value) {
      // Compiled code keeps what it knows of a variable across a call.
      debuggee.deoptimize(owner);
      storeValue(heap, slot(), value);
    },
  };
}

function isIn({ start, end }: InlinedCall, declaration: number): boolean {
  return start <= declaration && declaration < end;
}

function innermost(variables: readonly Declared[]): Variable[] {
  const ordered = variables.toSorted((a, b) => a.declaration - b.declaration);
  return [...new Map(ordered.map((variable) => [variable.name, variable])).values()];
}

function constantValue(heap: Heap, constant: ConstantValue): Value {
  return makeValue(heap, (slot) => {
    if (constant === null) heap.setValue(slot, Tag.Nil);
    else if (typeof constant === "boolean") heap.setValue(slot, constant ? Tag.True : Tag.False);
    else if (typeof constant === "number") heap.setNumber(slot, constant);
    else if (typeof constant === "bigint") heap.setInteger(slot, constant);
    else if (ArrayBuffer.isView(constant)) heap.setValue(slot, Tag.String, heap.intern(constant));
    else heap.setVector(slot, ...constant);
  });
}
