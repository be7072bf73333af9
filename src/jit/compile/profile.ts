// What a compilation starts from. It is plain data without one heap address, so it can go to a
// worker, and so the code made from it holds none either.

import type { Proto, RegisterRange } from "../../decoder/index.ts";
import type { Metamethod, Tag } from "../../abi/tags.ts";

/**
 * Compiled code names heap objects by number; each is an import of its module, given an address when
 * the code is installed. Different links are different objects.
 */
export type Link = number;

/** The link that stands for the unit's own number. */
export const UNIT_LINK: Link = 0;

/** What compiled code may assume at an instruction. As bits, the reasons for its deoptimisations. */
export enum Speculation {
  /** That the instruction goes on as its feedback says. */
  Feedback = 1,
  /** The weaker speculation that replaces that one, where there is any. */
  Fallback = 2,
  /** That a guard may be checked before its loop. */
  Hoisting = 4,
  /** At the head of a loop: that variables have the types that its turns give them. */
  LoopTypes = 8,
  /** At the head of a loop: that counters stay whole numbers of moderate size. */
  LoopRange = 16,
  /** That a call whose results are all taken gives as many as it always has. */
  ResultCount = 32,
  /** That a builtin gets the arguments that its inline form takes. If not, a branch takes the guard's place. */
  InlineBuiltin = 64,
  /** That what it truncates has no fraction. */
  WholeArguments = 128,
}

/** The speculation that a guard checks. */
export interface Origin {
  /** An index into the request's protos. */
  readonly proto: number;
  readonly pc: number;
  readonly speculation: Speculation;
  readonly mayHoist: boolean;
  readonly isHoisted: boolean;
}

/** How much a compilation speculates: less and less as a unit is compiled again and again. */
export enum SpeculationLevel {
  /** Code that has never run is left out. */
  Full,
  /** All code is compiled. */
  KeepColdCode,
  /** No guard is emitted at all. */
  None,
}

export interface ConstantProfile {
  readonly tag: Tag;
  /** For an object. */
  readonly link?: Link;
  readonly number?: number;
  /** The payload of a number or an integer. */
  readonly bits?: bigint;
  readonly vector?: readonly [number, number, number];
  /** For a string: 0, 1 or 2 if it names a component of a vector. */
  readonly component?: number;
  /** For a table template that has a shape and fits in one cell. */
  readonly template?: TemplateProfile;
}

export interface TemplateProfile {
  readonly shape: Link;
  /** How many fields a copy has room for. */
  readonly capacity: number;
  readonly fields: readonly { readonly key: Link; readonly value: ConstantProfile }[];
}

/** A shape that the inline cache of an access by constant key has met. */
export interface ShapeProfile {
  readonly shape: Link;
  /** The `__index` links between the receiver and a table of this shape. */
  readonly depth: number;
  readonly isDictionary: boolean;
  /** Where the key's value is, if the shape has it. */
  readonly offset: number | undefined;
  /** For a write that added the key: the resulting shape, and where the value went. */
  readonly transition?: {
    readonly shape: Link;
    readonly offset: number;
    readonly wasFull: boolean;
  };
}

export interface SchemaProfile {
  readonly link: Link;
  readonly isPositional: boolean;
  /** The fields' names, in order. */
  readonly keys: readonly Link[];
}

export interface TargetProfile {
  /** The `Code` that was called, or the schema of a shape table. */
  readonly code: Link;
  readonly schema?: SchemaProfile;
  /** For a proto that may be inlined, its index among the request's protos. */
  readonly proto?: number;
  /** For a builtin, its `BuiltinId` or `Intrinsic`. */
  readonly builtin?: number;
  /** How often the interpreter called it here. */
  readonly count: number;
}

export interface MetatableProfile {
  readonly shape: Link;
  /** The type of the operand whose metatable it was. None if it was further down a chain. */
  readonly owner: Tag | undefined;
  /** The first that it has of the metamethods that the instruction looks for, and that one's name. */
  readonly event: Metamethod;
  readonly key: Link;
  /** Where that is, unless the metatable is a dictionary. */
  readonly offset: number | undefined;
}

export interface SiteProfile {
  readonly shapes?: readonly ShapeProfile[];
  /** Those of the records that were the receiver, if any was. */
  readonly schemas?: readonly ShapeProfile[];
  /** For a NEWTABLE or DUPTABLE that is a call's only argument, the records begun in its place. */
  readonly templates?: readonly {
    readonly schema: SchemaProfile;
    readonly values: readonly ConstantProfile[];
  }[];
  /** What a CALL has called. */
  readonly targets?: readonly TargetProfile[];
  /** The functions that were called as metamethods, and the metatables that had them. Neither list is empty. */
  readonly handlers?: readonly TargetProfile[];
  readonly metatables?: readonly MetatableProfile[];
  /** The shapes of the tables that have passed an access by constant key on to a function. */
  readonly proxies?: readonly ShapeProfile[];
  /** For NEWTABLE, the shape that it starts with; for NEWCLOSURE, the proto. */
  readonly made?: Link;
  /** For NEWCLOSURE and DUPCLOSURE. */
  readonly upvalueCount?: number;
}

/** A debugger has a variant compiled in the proto's place. */
export interface CompiledProto extends Proto {
  /** The variables that must be in the stack at each call and exit, although nothing may read them again. */
  readonly keptLocals?: readonly RegisterRange[];
}

export interface ProtoProfile {
  readonly name: string;
  readonly proto: CompiledProto;
  readonly instructions: Link;
  readonly constants: readonly ConstantProfile[];
  /** Whether the interpreter has run it, so that missing feedback means something. */
  readonly hasRun: boolean;
  readonly callCount: number;
  /** `Instruction.seen`, by pc. */
  readonly seen: Uint8Array;
  /** The deoptimisation history: each `Speculation` that has failed, by pc. */
  readonly failures: Uint8Array;
  readonly sites: ReadonlyMap<number, SiteProfile>;
}

/** In place of a loop's header, for the unit that goes on from a function's calls (`interp/resumption.ts`). */
export const RESUMPTION = -1;

/** How a unit is entered. A loop is entered while it runs, by on-stack replacement. */
export type UnitKind = "function" | "loop" | "resumption";

export function kindOfUnit(loopHeader: number | undefined): UnitKind {
  if (loopHeader === undefined) return "function";
  return loopHeader === RESUMPTION ? "resumption" : "loop";
}

/** A unit to compile. */
export interface UnitRequest {
  /** The first is the one to compile; the others it may inline. */
  readonly protos: readonly ProtoProfile[];
  /** For a loop, the pc that its back edges lead to. */
  readonly loopHeader: number | undefined;
  readonly speculationLevel: SpeculationLevel;
  /** For tests, in place of `MAX_WHOLE_WORDS`. */
  readonly maxWholeWords?: number;
  /** What `type` returns, by tag. */
  readonly tagNames: readonly Link[];
  /** The builtins that the core has a fast form of. */
  readonly fastForms: ReadonlySet<number>;
  /** The string `__index`. */
  readonly indexKey: Link;
  /** A description of each link, if there is to be a dump. */
  readonly linkNames: readonly string[];
}

/** The largest function that is ever inlined, in words of bytecode. */
export const MAX_INLINED_WORDS = 160;

/** A unit with more words of bytecode than this is compiled in parts. */
export const MAX_WHOLE_WORDS = 3600;
