// The frame as translation sees it. Registers live in IR nodes, and reach the stack only when
// something is about to look there: a call, a slow path, an exit.

import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { Tag } from "../../../../abi/tags.ts";
import { Emitter } from "../../ir/emitter.ts";
import type { FrameState, Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import { writeFrames } from "../../ir/frames.ts";
import { hasRegister } from "../bytecode/registers.ts";
import { chainOf, depthOf, type Arrival, type Scope, type State } from "./scope.ts";
import {
  fromNodes,
  join,
  loadValue,
  nodesAs,
  storeValue,
  wordsOf,
  type Representation,
  type Value,
} from "./values.ts";

/** How much the code from here on cares about a slot. */
export enum Need {
  None,
  /** Nothing reads it, but it is in scope, so what it holds decides what the collector keeps. */
  Visible,
  Live,
}

export class FrameBuilder extends Emitter {
  scope!: Scope;
  state: State = {
    slots: [],
    openResults: undefined,
    steps: 0,
    uncheckedSteps: 0,
    checkpoint: undefined,
    hasSideEffects: false,
  };
  /** The slots that the unit needs room for. */
  slotCount = 0;

  /** While a metamethod is inlined: called if its code turns out to need a frame, and never returns. */
  onFrameNeeded: (() => never) | undefined = undefined;

  slotOf(register: number): number {
    return this.scope.base + register;
  }

  read(register: number): Value {
    if (this.#isShared(register))
      return loadValue(this, Alias.cell, this.slotAddress(this.slotOf(register)));
    return this.readSlot(this.slotOf(register));
  }

  readRange(first: number, count: number): Value[] {
    return Array.from({ length: count }, (_, index) => this.read(first + index));
  }

  readSlot(slot: number): Value {
    const known = this.state.slots[slot];
    if (known) return known.value;
    const value = loadValue(this, `${Alias.stack}:${slot}`, this.slotAddress(slot));
    this.state.slots[slot] = { value, isDirty: false };
    return value;
  }

  /** An instruction makes all its checks before it writes a register. */
  write(register: number, value: Value): void {
    const slot = this.slotOf(register);
    if (!this.#isShared(register)) return this.writeSlot(slot, value);
    storeValue(this, Alias.cell, this.slotAddress(slot), 0, value);
    this.noteSideEffect();
  }

  writeSlot(slot: number, value: Value): void {
    this.state.slots[slot] = { value, isDirty: true };
    this.slotCount = Math.max(this.slotCount, slot + 1);
  }

  /** Gives every slot that holds `value` its better known form. */
  refine<Refined extends Value>(value: Value, refined: Refined): Refined {
    this.state.slots = this.state.slots.map((slot) =>
      slot?.value === value ? { value: refined, isDirty: slot.isDirty } : slot,
    );
    return refined;
  }

  /** Notes an effect that the interpreter must not repeat. */
  noteSideEffect(): void {
    this.state.checkpoint = undefined;
    this.state.hasSideEffects = true;
  }

  flushSlot(slot: number): void {
    const known = this.state.slots[slot];
    if (!known?.isDirty) return;
    storeValue(this, `${Alias.stack}:${slot}`, this.slotAddress(slot), 0, known.value);
    this.state.slots[slot] = { value: known.value, isDirty: false };
    // An earlier snapshot may count on what the stack held before.
    this.state.checkpoint = undefined;
  }

  /** From here on the slot's value is the one in the stack. */
  evict(slot: number): void {
    this.flushSlot(slot);
    this.state.slots[slot] = undefined;
  }

  /** Drops what is known of the slots from `first` up. */
  forgetFrom(first: number): void {
    this.state.slots.length = Math.min(this.state.slots.length, first);
  }

  /** Brings the stack, `vm.top` and the fuel up to date. */
  flush(): void {
    const { state } = this;
    state.slots.forEach((_, slot) => {
      if (this.#mustKeep(slot)) this.flushSlot(slot);
      // Reloading an untyped value costs no more than keeping it across a call.
      if (state.slots[slot]?.isDirty || state.slots[slot]?.value.kind === "any")
        state.slots[slot] = undefined;
    });
    const top = state.openResults?.end;
    if (top !== undefined) this.setState(Layout.State.top, this.slotAddress(top));
    this.chargeSteps(state.steps);
    state.uncheckedSteps = Infinity;
  }

  chargeSteps(count: number): void {
    if (count === 0) return;
    this.immediate("charge", "i32", count);
    this.state.steps -= count;
    this.state.checkpoint = undefined;
  }

  /** Makes the frames tell the truth, for something that may fail or call. `popFrames` follows. */
  pushFrames(): void {
    this.onFrameNeeded?.();
    const frame = this.getState(Layout.State.frame);
    writeFrames(this, this.#frames(), frame, this.get(Layout.Frame.base, frame));
    this.noteSideEffect();
  }

  popFrames(): void {
    const depth = depthOf(this.scope);
    if (depth > 0)
      this.setState(
        Layout.State.frame,
        this.offset(this.getState(Layout.State.frame), -depth * SIZE_OF.Frame),
      );
  }

  /** The state before the current instruction, for the interpreter to take over. */
  snapshot(): Node {
    this.onFrameNeeded?.();
    const { state } = this;
    const slots = [...state.slots.keys()].filter(
      (slot) => state.slots[slot]?.isDirty && this.#mustKeep(slot),
    );
    const node = this.graph.newNode(
      "snapshot",
      "none",
      slots.flatMap((slot) => wordsOf(this, state.slots[slot]!.value)),
    );
    node.state = { frames: this.#frames(), slots, top: state.openResults?.end, steps: state.steps };
    return this.append(node);
  }

  needOf(slot: number): Need {
    const open = this.state.openResults;
    if (open && slot >= open.start && slot < (open.end ?? 0)) return Need.Live;
    let { scope } = this;
    while (slot < scope.base - 1) scope = scope.caller!.scope;
    if (slot < scope.base) return Need.Live;
    if (hasRegister(scope.analysis.live[scope.pc]!, slot - scope.base)) return Need.Live;
    return hasRegister(scope.analysis.visible[scope.pc]!, slot - scope.base)
      ? Need.Visible
      : Need.None;
  }

  #mustKeep(slot: number): boolean {
    const known = this.state.slots[slot];
    if (!known) return false;
    const need = this.needOf(slot);
    return need === Need.Live || (need === Need.Visible && mattersToCollector(known.value));
  }

  /**
   * Goes on from where the paths meet, and returns their results as one. Between instructions,
   * `needOf` holds, and dead registers are dropped; inside one, every register is kept.
   */
  merge(arrivals: readonly Arrival[], isBetweenInstructions: boolean): Node | undefined {
    const first = arrivals[0]!;
    if (arrivals.length === 1) {
      this.#enter(first);
      return first.result;
    }
    const block = this.graph.newBlock();
    block.isCold = arrivals.every((arrival) => arrival.block.isCold);
    const each = <Result>(action: () => Result): Result[] =>
      arrivals.map((arrival) => (this.#enter(arrival), action()));
    const phi = (nodes: Node[]): Node =>
      nodes.every((node) => node === nodes[0]) ? nodes[0]! : this.phi(block, nodes);

    const slotCount = Math.max(...arrivals.map(({ state }) => state.slots.length));
    const slots = Array.from({ length: slotCount }, (_, slot) => {
      const entries = arrivals.map(({ state }) => state.slots[slot]);
      const isDirty = entries.some((entry) => entry?.isDirty);
      const common = commonValue(entries.map((entry) => entry?.value));
      if (common) return { value: common, isDirty };
      if (!isDirty && entries.includes(undefined)) return undefined;

      this.#enter(first);
      const need = isBetweenInstructions ? this.needOf(slot) : Need.Live;
      if (need === Need.Visible) each(() => this.#mustKeep(slot) && this.flushSlot(slot));
      if (need !== Need.Live) return undefined;

      const values = each(() => this.readSlot(slot));
      const form = values.reduce<Representation>(join, values[0]!);
      const nodes = each(() => nodesAs(this, this.readSlot(slot), form));
      const phis = nodes[0]!.map((_node, index) => phi(nodes.map((list) => list[index]!)));
      return { value: fromNodes(form, phis, block.anchor), isDirty };
    });

    const steps = Math.min(...arrivals.map(({ state }) => state.steps));
    each(() => {
      this.chargeSteps(this.state.steps - steps);
      this.terminate({ kind: "jump", target: block });
    });
    const { checkpoint, openResults } = first.state;
    this.block = block;
    this.state = {
      slots,
      openResults,
      steps,
      uncheckedSteps: Math.max(...arrivals.map(({ state }) => state.uncheckedSteps)),
      checkpoint: arrivals.every(({ state }) => state.checkpoint === checkpoint)
        ? checkpoint
        : undefined,
      hasSideEffects: arrivals.some(({ state }) => state.hasSideEffects),
    };
    return first.result && phi(arrivals.map((arrival) => arrival.result!));
  }

  #enter({ block, state }: Arrival): void {
    this.block = block;
    this.state = state;
  }

  #isShared(register: number): boolean {
    return hasRegister(this.scope.analysis.shared[this.scope.pc]!, register);
  }

  #frames(): FrameState[] {
    return chainOf(this.scope).map(({ profile, pc, base }) => ({
      instructions: this.link(profile.instructions),
      pc,
      base,
    }));
  }
}

/** Whether storing the value could keep an object alive, or let one go. */
export function mattersToCollector(value: Value): boolean {
  return (
    value.kind === "any" ||
    value.kind === "nil" ||
    (value.kind === "object" && value.tag !== Tag.String)
  );
}

/** The one value that all the paths hold, though some may know its type. */
function commonValue([first, ...others]: readonly (Value | undefined)[]): Value | undefined {
  if (!first || others.every((value) => value === first)) return first;
  const original = first.refines ?? first;
  const isSame = others.every((value) => value && (value.refines ?? value) === original);
  const isTypeKept = others.every((value) => value?.kind === first.kind);
  return isSame && !isTypeKept ? original : undefined;
}
