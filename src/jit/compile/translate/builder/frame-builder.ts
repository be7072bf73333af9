// The frame as translation sees it. Registers live in IR nodes, and reach the stack only when
// something is about to look there: a call, a slow path, an exit.

import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { MAX_UNCHECKED_STEPS } from "../../../../abi/limits.ts";
import { Tag } from "../../../../abi/tags.ts";
import { countStretches } from "../../ir/counts.ts";
import { Emitter } from "../../ir/emitter.ts";
import type { Block, FrameState, Node, Stretch } from "../../ir/graph.ts";
import { Alias, slotAlias } from "../../ir/memory.ts";
import { addToNesting, writeFrames } from "../../ir/frames.ts";
import { Need } from "../bytecode/analysis.ts";
import { copyState, type Arrival, type Scope, type Slot, type State } from "./scope.ts";
import {
  fromNodes,
  isNumeric,
  join,
  loadValue,
  nodesAs,
  storeValue,
  payloadOf,
  tagWordOf,
  type Representation,
  type Value,
} from "./values.ts";

const NONE: readonly Stretch[] = [];
/** Each exit has code for all that are waiting. */
const MAX_UNCOUNTED = 4;

export class FrameBuilder extends Emitter {
  scope!: Scope;
  state: State = {
    slots: [],
    openResults: undefined,
    steps: 0,
    uncheckedSteps: 0,
    uncounted: NONE,
    checkpoint: undefined,
    hasSideEffects: false,
  };
  /** The slots that the unit needs room for. */
  slotCount = 0;

  slotOf(register: number): number {
    return this.scope.base + register;
  }

  read(register: number): Value {
    if (this.#isShared(register))
      return loadValue(this, Alias.cell, this.slotAddress(this.slotOf(register)));
    return this.readSlot(this.slotOf(register));
  }

  readRange(first: number, count: number): Value[] {
    const values: Value[] = [];
    for (let index = 0; index < count; index++) values.push(this.read(first + index));
    return values;
  }

  readSlot(slot: number): Value {
    const known = this.state.slots[slot];
    if (known) return known.value;
    const value = loadValue(this, slotAlias(slot), this.base(), slot * SIZE_OF.Value);
    this.#setSlot(slot, value, false);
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
    this.#setSlot(slot, value, true);
    if (slot >= this.slotCount) this.slotCount = slot + 1;
  }

  /** Gives every slot that holds `value` its better known form. */
  refine<Refined extends Value>(value: Value, refined: Refined): Refined {
    const { slots } = this.state;
    for (let slot = 0; slot < slots.length; slot++)
      if (slots[slot]?.value === value)
        slots[slot] = { value: refined, isDirty: slots[slot]!.isDirty };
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
    storeValue(this, slotAlias(slot), this.base(), slot * SIZE_OF.Value, known.value);
    this.state.slots[slot] = { value: known.value, isDirty: false };
    // An earlier snapshot may count on what the stack held before.
    this.state.checkpoint = undefined;
  }

  /** From here on the slot's value is the one in the stack. */
  evict(slot: number): void {
    this.flushSlot(slot);
    if (slot < this.state.slots.length) this.state.slots[slot] = undefined;
  }

  /** Drops what is known of the slots from `first` up. */
  forgetFrom(first: number): void {
    if (first < this.state.slots.length) this.state.slots.length = first;
  }

  /** Brings the stack, `vm.top` and the fuel up to date. */
  flush(): void {
    const { state } = this;
    const { slots } = state;
    for (let slot = 0; slot < slots.length; slot++) {
      if (slots[slot] === undefined) continue;
      if (this.#mustWriteBack(slot)) this.flushSlot(slot);
      // Reloading an untyped value costs no more than keeping it across a call.
      if (slots[slot]!.isDirty || slots[slot]!.value.kind === "any") slots[slot] = undefined;
    }
    const top = state.openResults?.end;
    if (top !== undefined) this.setState(Layout.State.top, this.slotAddress(top));
    this.chargeSteps(state.steps);
    this.countPassed();
    state.uncheckedSteps = MAX_UNCHECKED_STEPS + 1;
  }

  chargeSteps(count: number): void {
    if (count === 0) return;
    this.immediate("charge", "i32", count);
    this.state.steps -= count;
    this.state.checkpoint = undefined;
  }

  /** For a COVERAGE instruction. */
  notePassed(): void {
    const { analysis, profile, pc: last } = this.scope;
    const instructions = this.link(profile.instructions);
    const previous = analysis.chains.get(last);
    const begun = this.state.uncounted.find(
      (stretch) => stretch.instructions === instructions && stretch.last === previous,
    );
    if (!begun && this.state.uncounted.length === MAX_UNCOUNTED) this.countPassed();
    const others = this.state.uncounted.filter((stretch) => stretch !== begun);
    this.state.uncounted = [
      ...others,
      { instructions, after: begun ? begun.after : previous, last },
    ];
  }

  /** Counts the COVERAGE instructions that have been passed, but for those that may go on waiting. */
  countPassed(kept: readonly Stretch[] = NONE): void {
    const { state } = this;
    if (state.uncounted.length === kept.length) return;
    countStretches(
      this,
      state.uncounted.filter((stretch) => !kept.includes(stretch)),
    );
    state.uncounted = kept;
    state.checkpoint = undefined;
  }

  /** Makes the frames tell the truth, for something that may fail or call. `popFrames` follows. */
  pushFrames(): void {
    this.countPassed();
    writeFrames(this, this.frameState());
    this.noteSideEffect();
  }

  popFrames(): void {
    if (this.scope.depth > 0) this.setState(Layout.State.frame, this.outermostFrame());
    addToNesting(this, -this.scope.nesting);
  }

  /** While the frames are pushed. */
  outermostFrame(): Node {
    return this.offset(this.frame(), -this.scope.depth * SIZE_OF.Frame);
  }

  frameState(): FrameState {
    const { profile, pc, base, caller, depth, nesting } = this.scope;
    return {
      instructions: this.link(profile.instructions),
      pc,
      base,
      varargCount: caller?.varargCount,
      caller: caller?.frame,
      depth,
      nesting,
    };
  }

  /** The state before the current instruction, for the interpreter to take over. */
  snapshot(): Node {
    const { state } = this;
    const slots: number[] = [];
    const words: Node[] = [];
    for (let slot = 0; slot < state.slots.length; slot++) {
      if (!this.#mustWriteBack(slot)) continue;
      const { value } = state.slots[slot]!;
      slots.push(slot);
      words.push(payloadOf(this, value), tagWordOf(this, value));
    }
    const node = this.graph.newNode("snapshot", "none", words);
    node.state = {
      frame: this.frameState(),
      slots,
      top: state.openResults?.end,
      steps: state.steps,
      uncounted: state.uncounted,
    };
    return this.append(node);
  }

  needOf(slot: number): Need {
    const open = this.state.openResults;
    if (open && slot >= open.start && slot < (open.end ?? 0)) return Need.Live;
    let { scope } = this;
    while (scope.caller && slot < scope.caller.slot) scope = scope.caller.scope;
    const register = slot - scope.base;
    // Between a caller's registers and its callee is what it needs after a metamethod.
    const isNote = scope !== this.scope && register >= scope.profile.proto.registerCount;
    return register < 0 || isNote ? Need.Live : scope.analysis.needOf(scope.pc, register);
  }

  /**
   * Goes on from where the paths meet, and returns their results as one. Between instructions,
   * `needOf` holds, and dead registers are dropped; inside one, every register is kept.
   */
  merge(arrivals: readonly Arrival[], isBetweenInstructions: boolean): Node | undefined {
    const first = arrivals[0]!;
    this.#enter(first);
    if (arrivals.length === 1) return first.result;

    const block = this.graph.newBlock(true);
    const merged = copyState(first.state);
    const results: Node[] = [];
    for (let index = 0; index < arrivals.length; index++) {
      const { block: source, state, result } = arrivals[index]!;
      if (result) results.push(result);
      block.isCold &&= source.isCold;
      while (merged.slots.length < state.slots.length) merged.slots.push(undefined);
      merged.steps = Math.min(merged.steps, state.steps);
      merged.uncheckedSteps = Math.max(merged.uncheckedSteps, state.uncheckedSteps);
      if (state.uncounted !== merged.uncounted)
        merged.uncounted = merged.uncounted.filter((stretch) => state.uncounted.includes(stretch));
      merged.hasSideEffects ||= state.hasSideEffects;
    }
    for (let slot = 0; slot < merged.slots.length; slot++) {
      if (!isUntouched(arrivals, slot))
        merged.slots[slot] = this.#mergeSlot(block, arrivals, slot, isBetweenInstructions);
    }
    for (let index = 0; index < arrivals.length; index++) {
      this.#enter(arrivals[index]!);
      this.chargeSteps(this.state.steps - merged.steps);
      this.countPassed(merged.uncounted);
      this.jumpTo(block);
      if (this.state.checkpoint !== merged.checkpoint) merged.checkpoint = undefined;
    }
    this.block = block;
    this.state = merged;
    return first.result && this.#joinNodes(block, results);
  }

  #mergeSlot(
    block: Block,
    arrivals: readonly Arrival[],
    slot: number,
    isBetweenInstructions: boolean,
  ): Slot | undefined {
    let isDirty = false;
    let isMissing = false;
    for (let index = 0; index < arrivals.length; index++) {
      const entry = arrivals[index]!.state.slots[slot];
      if (entry === undefined) isMissing = true;
      else isDirty ||= entry.isDirty;
    }
    if (isMissing && !isDirty) return undefined;
    const common = isMissing ? undefined : commonValue(arrivals, slot);
    if (common) return { value: common, isDirty };

    this.#enter(arrivals[0]!);
    const need = isBetweenInstructions ? this.needOf(slot) : Need.Live;
    if (need === Need.Live) return { value: this.#joinValues(block, arrivals, slot), isDirty };
    if (need === Need.None) return undefined;
    for (const arrival of arrivals) {
      this.#enter(arrival);
      if (this.#mustWriteBack(slot)) this.flushSlot(slot);
    }
    return undefined;
  }

  #joinValues(block: Block, arrivals: readonly Arrival[], slot: number): Value {
    const readAt = (arrival: Arrival): Value => (this.#enter(arrival), this.readSlot(slot));
    let form: Representation = readAt(arrivals[0]!);
    arrivals.forEach((arrival) => (form = join(form, readAt(arrival))));
    const parts: Node[][] = [];
    arrivals.forEach((arrival) => {
      nodesAs(this, readAt(arrival), form).forEach((node, part) => (parts[part] ??= []).push(node));
    });
    return fromNodes(
      form,
      parts.map((nodes) => this.#joinNodes(block, nodes)),
      block.anchor,
    );
  }

  #joinNodes(block: Block, nodes: Node[]): Node {
    return nodes.every((node) => node === nodes[0]) ? nodes[0]! : this.phi(block, nodes);
  }

  #enter({ block, state }: Arrival): void {
    this.block = block;
    this.state = state;
  }

  #setSlot(slot: number, value: Value, isDirty: boolean): void {
    const { slots } = this.state;
    while (slots.length < slot) slots.push(undefined);
    slots[slot] = { value, isDirty };
  }

  #mustWriteBack(slot: number): boolean {
    const known = this.state.slots[slot];
    if (!known?.isDirty) return false;
    const need = this.needOf(slot);
    return need === Need.Live || (need === Need.Visible && mattersToCollector(known.value));
  }

  #isShared(register: number): boolean {
    return this.scope.analysis.isShared(this.scope.pc, register);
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

/** Whether no path has changed the slot since they parted. */
function isUntouched(arrivals: readonly Arrival[], slot: number): boolean {
  const entry = arrivals[0]!.state.slots[slot];
  for (let index = 1; index < arrivals.length; index++)
    if (arrivals[index]!.state.slots[slot] !== entry) return false;
  return true;
}

/** The one value that all the paths hold in the slot, though some may know its type. */
function commonValue(arrivals: readonly Arrival[], slot: number): Value | undefined {
  const first = arrivals[0]!.state.slots[slot]!.value;
  const original = first.refines ?? first;
  let isIdentical = true;
  let isTypeKept = true;
  for (let index = 1; index < arrivals.length; index++) {
    const { value } = arrivals[index]!.state.slots[slot]!;
    if ((value.refines ?? value) !== original) return undefined;
    isIdentical &&= value === first;
    isTypeKept &&= value.kind === first.kind || (isNumeric(value) && isNumeric(first));
  }
  if (isIdentical) return first;
  return isTypeKept ? undefined : original;
}
