// Where a script stops next, apart from breakpoints.

import { Op } from "../abi/op.ts";
import type { Address } from "../bridge/core.ts";
import { successorsOf } from "../decoder/flow.ts";
import { opcodeOf, readInstruction } from "../decoder/instruction.ts";
import type { LoadedProto } from "../jit/registry.ts";
import type { Debuggee } from "./debuggee.ts";
import type { Activation } from "./scopes.ts";
import { inlinedCallsAt, SiteKind, sitesOf, type Site } from "./sites.ts";
import { framesOf, type Frame } from "./stacks.ts";

export type Direction = "in" | "over" | "out";
export type StepReason = "step" | "pause" | "entry";

/** Where a step began. */
interface Origin {
  readonly thread: Address;
  readonly depth: number;
  readonly level: number;
  readonly line: number;
  readonly loaded: LoadedProto;
  /** Where each frame below it goes on. */
  readonly returns: readonly (readonly [LoadedProto, number])[];
}

export class Step {
  readonly reason: StepReason;
  readonly #debuggee: Debuggee;
  readonly #direction: Direction;
  /** Without one, any site will do. */
  readonly #origin: Origin | undefined;

  constructor(
    debuggee: Debuggee,
    reason: StepReason,
    direction: Direction = "in",
    from?: Activation,
  ) {
    this.reason = reason;
    this.#debuggee = debuggee;
    this.#direction = from ? direction : "in";
    this.#origin = from && originOf(from);
  }

  /** Whether every proto needs traps, since nothing says what will run next. */
  get isEverywhere(): boolean {
    return this.#direction === "in";
  }

  get thread(): Address | undefined {
    return this.#origin?.thread;
  }

  /** Calls `add` for each instruction that needs a trap. */
  plan(add: (loaded: LoadedProto, pc: number) => void): void {
    const origin = this.#origin;
    for (const loaded of this.isEverywhere
      ? this.#debuggee.machine.protos.values()
      : [origin!.loaded])
      for (const { pc } of this.#sitesOf(loaded)) add(loaded, pc);
    for (const [loaded, pc] of origin?.returns ?? []) add(loaded, pc);
    if (origin?.returns.length !== 0) return;
    for (const { op, pc } of origin.loaded.instructions)
      if (op === Op.Return) add(origin.loaded, pc);
  }

  /** For the running frame, at a trap: the site, if the step ends here. */
  endAt(frame: Frame): Site | undefined {
    const { pc, depth, thread } = frame;
    const loaded = frame.loaded!;
    const origin = this.#origin;
    const isOwn = thread === origin?.thread;
    if (!this.isEverywhere && (!isOwn || depth > origin.depth)) return undefined;
    const sites = this.#sitesOf(loaded).filter((site) => site.pc === pc);
    if (!isOwn || depth > origin.depth) return sites[0];
    if (depth < origin.depth) return sites[0] ?? this.#between(frame);
    const deepest = origin.level + { in: Infinity, over: 0, out: -1 }[this.#direction];
    return sites.find(
      ({ kind, line, level }) =>
        level <= deepest && (kind === SiteKind.Line || line !== origin.line),
    );
  }

  /** Whether the frame is about to return from the last function of the step's thread. */
  isLeftBy({ thread, depth, loaded, pc }: Frame): boolean {
    const origin = this.#origin;
    if (thread !== origin?.thread || depth !== origin.depth || origin.returns.length > 0)
      return false;
    return opcodeOf(loaded!.proto.code[pc]!) === Op.Return;
  }

  #sitesOf(loaded: LoadedProto): readonly Site[] {
    const sites = sitesOf(loaded.proto, this.#debuggee.namesOf(loaded));
    return this.reason === "pause" ? sites : sites.filter(({ kind }) => kind !== SiteKind.BackEdge);
  }

  /** In the middle of a line, after a call. */
  #between({ loaded, pc }: Frame): Site {
    const { length: level } = inlinedCallsAt(this.#debuggee.namesOf(loaded!), pc);
    return { kind: SiteKind.Line, pc, level, line: loaded!.proto.lines?.[pc] ?? 0 };
  }
}

function originOf({ frame, level, line }: Activation): Origin {
  const { machine, thread, depth } = frame;
  const callers = framesOf(machine, thread).filter((other) => other.depth < depth && other.loaded);
  const returns = callers.flatMap(({ loaded, pc }) =>
    successorsOf(readInstruction(loaded!.proto.code, pc)).map((next) => [loaded!, next] as const),
  );
  return { thread, depth, level, line, loaded: frame.loaded!, returns };
}
