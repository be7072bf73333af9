import { allocateCleared } from "../gc/allocator";
import { clearGranules, alignUp } from "../bytes";
import { Instruction, INSTRUCTION_SIZE, Observation } from "./instruction";
import { GRANULE } from "../../abi/limits";
import { valueBarrier } from "../gc/marking";
import { threadsWithCells } from "../gc/weak";
import { HeapObject, newObject } from "./object";
import { vm } from "../state";
import { LuauString } from "./string";
import { Table } from "./table";
import { Tag } from "../../abi/tags";
import { Thread } from "./thread";
import { Value, VALUE_SIZE } from "./value";

/** What a closure runs: a `Proto` or a `Builtin`. */
@unmanaged
export class Code extends HeapObject {
  /**
   * The table index of a function `(callee: Value, argumentCount: i32) => i32`, which pushes its own
   * frame and returns a result count or a `Status`. Every call goes through it, whatever the tier.
   */
  entry: u32;
  name: LuauString | null;
}

/** `count` is the number of upvalues. */
@unmanaged
export class Proto extends Code {
  /** One block holds the instructions, the constants, the children and the lines. */
  instructions: Instruction;
  constants: Value;
  children: usize;
  /** A line for each word of code; zeros if the file has none. */
  lines: usize;
  constantCount: i32;
  childCount: i32;
  registerCount: i32;
  parameterCount: i32;
  isVararg: bool;
  /** The table index of the code that goes on after an unwound call, or zero. See `interp/resumption.ts`. */
  resumeEntry: u32;
  /** Calls, back edges and resumptions left before the host hears of this proto. */
  heat: i32;
  /** Calls that the interpreter has begun. */
  callCount: u32;
  lineDefined: i32;
  /** The name that messages give the file. */
  chunkName: LuauString;
  /** The environment that its chunk was loaded in; null if that simply has the shared globals. */
  home: Table | null;
  observations: Observation | null;
  /** Interrupts in this proto's compiled loops since code was last installed. */
  interruptCount: u32;
  /** All protos are listed, weakly, so that the host can drop what it keeps for them. */
  nextProto: Proto | null;

  @inline child(index: i32): Proto {
    return load<Proto>(this.children + usize(index) * sizeof<usize>());
  }

  /** In words of bytecode. */
  @inline get length(): i32 {
    return i32((this.constants.address - this.instructions.address) / INSTRUCTION_SIZE);
  }

  /** Compiled code that runs out of memory has not written its frame's pc, which may be anything. */
  @inline owns(instruction: Instruction): bool {
    const address = instruction.address;
    return address >= this.instructions.address && address < this.constants.address;
  }

  @inline lineAt(instruction: Instruction): i32 {
    if (!this.owns(instruction)) return this.lineDefined;
    const index = (instruction.address - this.instructions.address) / INSTRUCTION_SIZE;
    return load<i32>(this.lines + index * sizeof<i32>());
  }
}

/** A proto of zeros, for the loader to fill in. */
export function newProto(entry: u32, length: i32, constantCount: i32, childCount: i32): Proto {
  const constantsOffset = usize(length) * INSTRUCTION_SIZE;
  const childrenOffset = constantsOffset + usize(constantCount) * VALUE_SIZE;
  const linesOffset = childrenOffset + usize(childCount) * sizeof<usize>();
  const block = allocateCleared(linesOffset + usize(length) * sizeof<i32>());

  const proto = newObject<Proto>(Tag.Proto, offsetof<Proto>());
  clearGranules(proto.address, alignUp(offsetof<Proto>(), GRANULE));
  proto.kind = u8(Tag.Proto);
  proto.entry = entry;
  proto.instructions = changetype<Instruction>(block);
  proto.constants = changetype<Value>(block + constantsOffset);
  proto.children = block + childrenOffset;
  proto.lines = block + linesOffset;
  proto.constantCount = constantCount;
  proto.childCount = childCount;
  proto.heat = vm.initialHeat;
  proto.nextProto = vm.protos;
  vm.protos = proto;
  return proto;
}

/** A function of the core or the host. `count` is its `BuiltinId`, if it has one. */
@unmanaged
export class Builtin extends Code {
  /** The table index of a `() => i32` that works on the top frame. */
  body: u32;
  /** The same, to go on after a call that it made has unwound; zero if it makes none. */
  continuation: u32;
  hostId: i32;
}

/** `count` is the number of upvalues, and `flags` is set on a constant that has none filled in. */
@unmanaged
export class Closure extends HeapObject {
  code: Code;
  environment: Table;

  @inline get isLuau(): bool {
    return this.code.kind == Tag.Proto;
  }
  @inline get proto(): Proto {
    return changetype<Proto>(this.code);
  }
  @inline get builtin(): Builtin {
    return changetype<Builtin>(this.code);
  }
  /** Each is the value itself, if it can never change, or else a `Cell`. */
  @inline get upvalues(): Value {
    return changetype<Value>(this.address + offsetof<Closure>());
  }
}

/**
 * The upvalues are the caller's to fill.
 * @inline
 */
export function newClosure(code: Code, environment: Table, upvalueCount: i32): Closure {
  const size = offsetof<Closure>() + usize(upvalueCount) * VALUE_SIZE;
  const closure = newObject<Closure>(Tag.Function, size);
  closure.count = u8(upvalueCount);
  closure.code = code;
  closure.environment = environment;
  return closure;
}

/** A variable that closures share: a register while that is in scope (open), then its own value. */
@unmanaged
export class Cell extends HeapObject {
  location: Value;
  /** The thread's open cells, from the top of its stack down. */
  nextOpen: Cell | null;

  @inline get ownValue(): Value {
    return changetype<Value>(this.address + offsetof<Cell>());
  }

  @inline close(): void {
    this.ownValue.set(this.location);
    this.location = this.ownValue;
  }
}

/** The open cell for a register of the running thread. */
export function openCell(register: Value): Cell {
  const thread = vm.thread;
  let above: Cell | null = null;
  let below = thread.openCells;
  for (; below && below.location.address >= register.address; below = below!.nextOpen) {
    if (below.location == register) return below;
    above = below;
  }
  listWithCells(thread);
  const cell = newObject<Cell>(Tag.Cell, offsetof<Cell>() + VALUE_SIZE);
  cell.location = register;
  cell.nextOpen = below;
  if (above) above.nextOpen = cell;
  else thread.openCells = cell;
  return cell;
}

/** @inline */
export function listWithCells(thread: Thread): void {
  if (thread.isListedWithCells) return;
  // The main thread never dies.
  if (thread != vm.mainThread) {
    store<Thread>(threadsWithCells.reserve(sizeof<usize>()), thread);
    threadsWithCells.length += sizeof<usize>();
  }
  thread.isListedWithCells = true;
}

/** Closes the running thread's cells from `lowest` up. */
export function closeCells(lowest: Value): void {
  closeCellsOf(vm.thread, lowest);
}

/** @inline */
export function closeCellsOf(thread: Thread, lowest: Value): void {
  let cell = thread.openCells;
  for (; cell && cell.location.address >= lowest.address; cell = cell!.nextOpen) {
    cell.close();
    valueBarrier(cell, cell.ownValue);
  }
  thread.openCells = cell;
}
