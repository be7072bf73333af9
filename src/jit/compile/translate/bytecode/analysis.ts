import {
  ALWAYS_JUMPS,
  findSharedRegisters,
  isIterationStart,
  jumpTarget,
  Op,
  readInstructions,
  successorsOf,
  type Instruction,
  type Proto,
} from "../../../../decoder/index.ts";
import { ControlFlow, type Loop } from "../../ir/control-flow.ts";
import {
  isCall,
  registerEffects,
  registerRange,
  type RegisterEffects,
  type RegisterSet,
} from "./registers.ts";

export interface BytecodeBlock {
  readonly start: number;
  readonly instructions: Instruction[];
}

/** The control flow of a proto's bytecode, and what is known of its registers before each instruction. */
export class Analysis {
  /**
   * A generic loop's first step is counted as part of its FORGPREP, so that like any other loop it
   * has the start of its body for a header.
   */
  readonly flow: ControlFlow<BytecodeBlock>;
  /** Registers that will be read. */
  readonly live: RegisterSet[] = [];
  /** These and the ones that a later call leaves in scope, which the collector has to find. */
  readonly visible: RegisterSet[] = [];
  /** Registers that a closure may share through an open cell. */
  readonly shared: readonly RegisterSet[];
  readonly #instructions: Instruction[] = [];
  readonly #effects: RegisterEffects[] = [];
  readonly #blocks = new Map<number, BytecodeBlock>();

  constructor(proto: Proto) {
    const instructions = readInstructions(proto.code);
    let openResults = 0;
    for (const instruction of instructions) {
      const { op, pc, a, b, c } = instruction;
      this.#instructions[pc] = instruction;
      this.#effects[pc] = registerEffects(instruction, openResults);
      if ((isCall(instruction) && c === 0) || (op === Op.GetVarargs && b === 0)) openResults = a;
    }
    this.#findBlocks(instructions);
    this.flow = new ControlFlow(this.blockAt(0), (block) => {
      const last = block.instructions.at(-1)!;
      return successorsOf(isIterationStart(last) ? this.loopStepOf(last) : last).map((pc) =>
        this.blockAt(pc),
      );
    });
    this.#findLiveness(instructions.toReversed());
    this.shared = findSharedRegisters(instructions);
  }

  instructionAt(pc: number): Instruction {
    return this.#instructions[pc]!;
  }

  blockAt(pc: number): BytecodeBlock {
    return this.#blocks.get(pc)!;
  }

  loopAt(pc: number): Loop<BytecodeBlock> | undefined {
    const block = this.#blocks.get(pc);
    const loop = block && this.flow.loopOf(block);
    return loop?.header === block ? loop : undefined;
  }

  writesOf(instruction: Instruction): RegisterSet {
    return this.#effects[instruction.pc]!.writes;
  }

  /** The FORGLOOP that a FORGPREP leads to. */
  loopStepOf(start: Instruction): Instruction {
    const target = this.instructionAt(jumpTarget(start)!);
    return target.op === Op.JumpWide ? this.instructionAt(jumpTarget(target)!) : target;
  }

  assignedIn(loop: Loop<BytecodeBlock>): RegisterSet {
    let assigned = 0n;
    for (const block of loop.members)
      for (const instruction of block.instructions) assigned |= this.writesOf(instruction);
    return assigned;
  }

  #findBlocks(instructions: readonly Instruction[]): void {
    const starts = new Set([0]);
    for (const instruction of instructions) {
      const successors = successorsOf(instruction);
      const isJump =
        ALWAYS_JUMPS.has(instruction.op) &&
        !(instruction.op === Op.LoadBoolean && instruction.c === 0);
      if (successors.length === 1 && !isJump) continue;
      for (const pc of [...successors, instruction.next]) starts.add(pc);
    }
    let current: Instruction[] = [];
    for (const instruction of instructions) {
      if (starts.has(instruction.pc))
        this.#blocks.set(instruction.pc, { start: instruction.pc, instructions: (current = []) });
      current.push(instruction);
    }
  }

  #findLiveness(backwards: readonly Instruction[]): void {
    for (let hasChanged = true; hasChanged;) {
      hasChanged = false;
      for (const instruction of backwards) {
        const { reads, writes } = this.#effects[instruction.pc]!;
        let live = 0n;
        let visible = 0n;
        for (const successor of successorsOf(instruction)) {
          live |= this.live[successor] ?? 0n;
          visible |= this.visible[successor] ?? 0n;
        }
        live = (live & ~writes) | reads;
        visible =
          (visible & ~writes) |
          reads |
          (isCall(instruction) ? registerRange(0, instruction.a) : 0n);
        hasChanged ||=
          live !== this.live[instruction.pc] || visible !== this.visible[instruction.pc];
        this.live[instruction.pc] = live;
        this.visible[instruction.pc] = visible;
      }
    }
  }
}

const analyses = new WeakMap<Proto, Analysis>();

export function analysisOf(proto: Proto): Analysis {
  if (!analyses.has(proto)) analyses.set(proto, new Analysis(proto));
  return analyses.get(proto)!;
}
