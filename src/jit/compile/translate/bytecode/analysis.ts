import {
  ALWAYS_JUMPS,
  capturesReference,
  chainsOf,
  findSharedRegisters,
  hasRegister,
  isCall,
  isIterationStart,
  jumpTarget,
  Op,
  OPCODES,
  readInstructions,
  successorsOf,
  type Instruction,
  type Proto,
  type RegisterRange,
  type RegisterSet,
} from "../../../../decoder/index.ts";
import { ControlFlow, type Loop } from "../../ir/control-flow.ts";
import { filled } from "../../ir/tables.ts";
import { MAX_WHOLE_WORDS, type CompiledProto } from "../../profile.ts";
import { hasBit, rangeIn, readsIn, wordOf, writesIn } from "./registers.ts";

const NO_CHAINS = new Map<number, undefined>();

export interface BytecodeBlock {
  readonly id: number;
  readonly start: number;
  readonly instructions: Instruction[];
  readonly successors: BytecodeBlock[];
  readonly predecessors: BytecodeBlock[];
}

/** How much the code from some point on cares about a register. */
export enum Need {
  None,
  /** Nothing reads it, but a later call leaves it in scope, so it decides what the collector keeps. */
  Visible,
  Live,
}

const MAX_BLOCK_WORDS = 200;

/** For one word of registers, by pc: those that are live before each instruction, and those visible. */
interface Liveness {
  readonly live: Int32Array;
  readonly visible: Int32Array;
}

/** The control flow of a proto's bytecode, and what is known of its registers before each instruction. */
export class Analysis {
  /**
   * A generic loop's first step is counted as part of its FORGPREP, so that like any other loop it
   * has the start of its body for a header.
   */
  readonly flow: ControlFlow<BytecodeBlock>;
  /** The registers that a closure may share through an open cell, by pc. Most protos have none. */
  readonly shared: readonly RegisterSet[] | undefined;
  /** See `chainsOf`. */
  readonly chains: ReadonlyMap<number, number | undefined>;
  /** These two are by pc. */
  readonly #instructions: (Instruction | undefined)[];
  readonly #blocks: (BytecodeBlock | undefined)[];
  readonly #liveness: Liveness[] = [];

  constructor({ code, registerCount, keptLocals = [] }: CompiledProto) {
    const instructions = readInstructions(code);
    const isCounted = instructions.some(({ op }) => op === Op.Coverage);
    this.chains = isCounted ? chainsOf(instructions) : NO_CHAINS;
    this.#instructions = filled(code.length, undefined);
    this.#blocks = filled(code.length, undefined);
    const blocks = this.#findBlocks(instructions);
    blocks.forEach((block) => this.#addEdges(block));
    this.flow = new ControlFlow(blocks[0]!, blocks.length, (block) => block.successors);
    for (let word = 0; word <= wordOf(registerCount); word++)
      this.#liveness.push(findLiveness(word, instructions, blocks, keptLocals));
    this.shared = instructions.some(capturesReference)
      ? findSharedRegisters(instructions)
      : undefined;
  }

  instructionAt(pc: number): Instruction {
    return this.#instructions[pc]!;
  }

  blockAt(pc: number): BytecodeBlock {
    return this.#blocks[pc]!;
  }

  loopAt(pc: number): Loop<BytecodeBlock> | undefined {
    const block = this.#blocks[pc];
    const loop = block && this.flow.loopOf(block);
    return loop?.header === block ? loop : undefined;
  }

  needOf(pc: number, register: number): Need {
    const word = wordOf(register);
    if (word >= this.#liveness.length) return Need.None;
    const { live, visible } = this.#liveness[word]!;
    if (hasBit(live[pc]!, register)) return Need.Live;
    return hasBit(visible[pc]!, register) ? Need.Visible : Need.None;
  }

  isShared(pc: number, register: number): boolean {
    return this.shared !== undefined && hasRegister(this.shared[pc]!, register);
  }

  /** The FORGLOOP that a FORGPREP leads to. */
  loopStepOf(start: Instruction): Instruction {
    const target = this.instructionAt(jumpTarget(start)!);
    return target.op === Op.JumpWide ? this.instructionAt(jumpTarget(target)!) : target;
  }

  /** Gives a test of whether the loop writes to a register. */
  assignmentsIn({ members }: Loop<BytecodeBlock>): (register: number) => boolean {
    // A call writes all the registers from its own up, so a last word stands for those beyond.
    const words = filled(this.#liveness.length + 1, 0);
    for (const { instructions } of members) {
      instructions.forEach((instruction) => {
        for (let word = 0; word < words.length; word++) words[word]! |= writesIn(word, instruction);
      });
    }
    return (register) => hasBit(words[Math.min(wordOf(register), words.length - 1)]!, register);
  }

  #findBlocks(instructions: readonly Instruction[]): BytecodeBlock[] {
    const isStart = new Uint8Array(this.#instructions.length + 1);
    isStart[0] = 1;
    instructions.forEach((instruction) => {
      this.#instructions[instruction.pc] = instruction;
      if (!endsBlock(instruction)) return;
      isStart[instruction.next] = 1;
      if (instruction.op !== Op.Return) isStart[jumpTarget(instruction)!] = 1;
    });
    if (isStart.length > MAX_WHOLE_WORDS) cutLongBlocks(instructions, isStart);
    const blocks: BytecodeBlock[] = [];
    instructions.forEach((instruction) => {
      const { pc: start } = instruction;
      if (isStart[start]) {
        const block = {
          id: blocks.length,
          start,
          instructions: [instruction],
          successors: [],
          predecessors: [],
        };
        blocks.push((this.#blocks[start] = block));
      } else {
        blocks[blocks.length - 1]!.instructions.push(instruction);
      }
    });
    return blocks;
  }

  #addEdges(block: BytecodeBlock): void {
    const last = block.instructions.at(-1)!;
    successorsOf(isIterationStart(last) ? this.loopStepOf(last) : last).forEach((pc) => {
      // Code may run off its end in a block that nothing gets to.
      const successor = this.#blocks[pc];
      if (!successor) return;
      block.successors.push(successor);
      successor.predecessors.push(block);
    });
  }
}

function endsBlock({ op, c }: Instruction): boolean {
  if (op === Op.LoadBoolean) return c !== 0;
  return op === Op.Return || OPCODES[op].d === "jump" || ALWAYS_JUMPS.has(op);
}

/** So that straight code can be divided into parts too. What belongs together stays in one block. */
function cutLongBlocks(instructions: readonly Instruction[], isStart: Uint8Array): void {
  let start = 0;
  let endOfFastCall = 0;
  let hasOpenResults = false;
  for (const instruction of instructions) {
    const { op, pc, b, c } = instruction;
    const isFree = pc > endOfFastCall && !hasOpenResults && op !== Op.Capture;
    if (isFree && pc - start >= MAX_BLOCK_WORDS) isStart[pc] = 1;
    if (isStart[pc]) start = pc;
    if (OPCODES[op].a === "builtin") endOfFastCall = jumpTarget(instruction)!;
    if (isCall(instruction)) hasOpenResults = c === 0;
    else if (op === Op.GetVarargs) hasOpenResults = b === 0;
    else if (op === Op.SetList || op === Op.Return) hasOpenResults = false;
  }
}

function jumpsBack(instruction: Instruction): boolean {
  return (jumpTarget(instruction) ?? instruction.next) <= instruction.pc;
}

function findLiveness(
  word: number,
  instructions: readonly Instruction[],
  blocks: readonly BytecodeBlock[],
  keptLocals: readonly RegisterRange[],
): Liveness {
  const length = instructions.at(-1)!.next + 1;
  const reads = new Int32Array(length);
  const writes = new Int32Array(length);
  /** Those that a call leaves in scope. */
  const below = new Int32Array(length);
  let openResults = 0;
  instructions.forEach((instruction) => {
    const { op, pc, a, b, c } = instruction;
    reads[pc] = readsIn(word, instruction, openResults);
    writes[pc] = writesIn(word, instruction);
    if (isCall(instruction)) below[pc] = rangeIn(word, 0, a);
    if ((isCall(instruction) && c === 0) || (op === Op.GetVarargs && b === 0)) openResults = a;
  });
  for (const { register, startPc, endPc } of keptLocals)
    for (let pc = startPc; pc < Math.min(endPc, length); pc++)
      reads[pc]! |= rangeIn(word, register, 1);

  const live = new Int32Array(length);
  const visible = new Int32Array(length);
  /** Returns whether anything has changed at the block's start. */
  function visit({ start, instructions: own }: BytecodeBlock): boolean {
    let nowLive = 0;
    let nowVisible = 0;
    const successors = successorsOf(own[own.length - 1]!);
    for (let index = 0; index < successors.length; index++) {
      nowLive |= live[successors[index]!]!;
      nowVisible |= visible[successors[index]!]!;
    }
    const wasLive = live[start];
    const wasVisible = visible[start];
    for (let index = own.length - 1; index >= 0; index--) {
      const { pc } = own[index]!;
      live[pc] = nowLive = (nowLive & ~writes[pc]!) | reads[pc]!;
      visible[pc] = nowVisible = (nowVisible & ~writes[pc]!) | reads[pc]! | below[pc]!;
    }
    return nowLive !== wasLive || nowVisible !== wasVisible;
  }

  const backwards = blocks.toReversed();
  const hasBackEdge = blocks.some(({ instructions: own }) => jumpsBack(own[own.length - 1]!));
  while (backwards.filter(visit).length > 0 && hasBackEdge);
  return { live, visible };
}

const analyses = new WeakMap<Proto, Analysis>();

export function analysisOf(proto: Proto): Analysis {
  if (!analyses.has(proto)) analyses.set(proto, new Analysis(proto));
  return analyses.get(proto)!;
}
