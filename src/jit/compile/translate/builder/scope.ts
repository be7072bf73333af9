import type { Loop } from "../../ir/control-flow.ts";
import type { Block, FrameState, Node, Stretch } from "../../ir/graph.ts";
import type { ProtoProfile } from "../../profile.ts";
import type { Analysis, BytecodeBlock } from "../bytecode/analysis.ts";
import type { LoopForms } from "./loop-forms.ts";
import type { ObjectValue, Representation, Value } from "./values.ts";

export interface Slot {
  readonly value: Value;
  /** Whether the stack has yet to be given this value. */
  readonly isDirty: boolean;
}

/** What translation knows at one point of the code. */
export interface State {
  /** By position above the outermost frame's base. A value that is only in the stack has no entry. */
  slots: (Slot | undefined)[];
  /** A multiple result that waits for its consumer. Without an `end`, `vm.top` has it. */
  openResults: { readonly start: number; readonly end: number | undefined } | undefined;
  /** Steps that have yet to be taken from the fuel. */
  steps: number;
  /** The most steps taken since the limit was known to be far. After a real call, more than any bound. */
  uncheckedSteps: number;
  /** See `ir/counts.ts`. */
  uncounted: readonly Stretch[];
  /** A snapshot that guards can share: the interpreter may safely repeat all that came after it. */
  checkpoint: Node | undefined;
  /** Whether the current instruction has done something that must not be repeated. */
  hasSideEffects: boolean;
}

export function copyState(state: State): State {
  const { slots, openResults, steps, uncheckedSteps, uncounted, checkpoint, hasSideEffects } =
    state;
  return {
    slots: slots.slice(),
    openResults,
    steps,
    uncheckedSteps,
    uncounted,
    checkpoint,
    hasSideEffects,
  };
}

/** One of the paths into a point where paths meet. Its block is still open. */
export interface Arrival {
  readonly block: Block;
  readonly state: State;
  /** Something that the path has computed, besides its registers. */
  readonly result: Node | undefined;
}

/** How many results a call's site takes. */
export type Wanted =
  | number
  | "all"
  /** All of them, on the speculation that there are just so many. */
  | { readonly exactly: number };

/** How many results the site is left with, if that is known. */
export function countWanted(wanted: Wanted): number | undefined {
  if (wanted === "all") return undefined;
  return typeof wanted === "number" ? wanted : wanted.exactly;
}

export interface OpenLoop {
  readonly header: Block;
  readonly variables: readonly LoopVariable[];
  readonly forms: LoopForms;
}

export interface LoopVariable {
  readonly register: number;
  readonly form: Representation;
  readonly phis: readonly Node[];
}

/** One activation of a proto: the unit's own, or one that it inlines. */
export interface Scope {
  /** Its index among the request's protos. */
  readonly index: number;
  readonly profile: ProtoProfile;
  readonly analysis: Analysis;
  /** Names the chain of calls that leads here, the same each time that it is translated. */
  readonly path: string;
  /** The slot of register 0. */
  readonly base: number;
  readonly closure: ObjectValue;
  readonly caller: Caller | undefined;
  /** How many scopes there are around it. */
  readonly depth: number;
  /** How many of those have called the next as a metamethod. */
  readonly nesting: number;
  /** For a loop's unit, the loop: what lies outside it is left to the interpreter. */
  readonly region: Loop<BytecodeBlock> | undefined;
  /** The paths into blocks that have yet to be translated, by pc. */
  readonly arrivals: Map<number, Arrival[]>;
  readonly openLoops: Map<number, OpenLoop>;
  /** How often it is thought to run for each run of the unit. */
  frequency: number;
  /** The block and the instruction being translated. */
  block: BytecodeBlock;
  pc: number;
  /** Instructions before this one are a fast call's fallback, which leaves no feedback. */
  fallbackEnd: number;
}

export interface Caller {
  readonly scope: Scope;
  readonly frame: FrameState;
  /** The slot that the function was called in. Its varargs, if it takes any, lie above. */
  readonly slot: number;
  readonly varargCount: number | undefined;
  readonly wanted: Wanted;
  /** See `interp/nested-calls.ts`. */
  readonly isNested: boolean;
  readonly returns: Arrival[];
}
