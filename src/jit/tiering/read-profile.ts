// Copies what the interpreter has recorded out of the heap, trading addresses for links.

import type { Address } from "../../bridge/core.ts";
import { VECTOR_OFFSETS, type Heap } from "../../bridge/heap.ts";
import { Op, sizeWithoutCoverage, type Instruction } from "../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { Role, SeenCall } from "../../abi/feedback.ts";
import { MAX_INLINE_DEPTH, MAX_INLINE_FIELDS, MAX_SHAPE_FIELDS } from "../../abi/limits.ts";
import { Metamethod, NO_FIELD, ShapeKind, Tag, VALUE_TAG_COUNT } from "../../abi/tags.ts";
import {
  MAX_INLINED_WORDS,
  UNIT_LINK,
  type SpeculationLevel,
  type CompiledProto,
  type ConstantProfile,
  type Link,
  type MetatableProfile,
  type ProtoProfile,
  type SchemaProfile,
  type ShapeProfile,
  type SiteProfile,
  type TargetProfile,
  type TemplateProfile,
  type UnitRequest,
} from "../compile/profile.ts";
import { eventsOf } from "../compile/metamethod-ops.ts";
import {
  CALL_OPS,
  FIELD_OPS,
  noFeedback,
  readFeedbackInSteps,
  instructionAt,
  type Feedback,
  type Observed,
} from "./read-feedback.ts";
import type { LoadedProto } from "../registry.ts";
import { forEachInSteps, mapInSteps, type Work } from "../work.ts";

/** The words of bytecode that one request offers for inlining. */
const MAX_CANDIDATE_WORDS = 3000;
const BUILTIN_ID_LIMIT = 256;
/** These have a profile even if they have observed nothing. */
const MAKING_OPS: ReadonlySet<Op> = new Set([
  Op.NewTable,
  Op.CopyTable,
  Op.NewClosure,
  Op.CopyClosure,
]);

/** The roles of a metatable's shape, and whose metatable it was. */
const OWNERS: ReadonlyMap<Role, Tag | undefined> = new Map([
  [Role.Metatable, Tag.Table],
  [Role.RecordMetatable, Tag.Record],
  [Role.UserdataMetatable, Tag.Userdata],
  [Role.InheritedMetatable, undefined],
]);

export interface Reading {
  readonly request: UnitRequest;
  /** The address of each link. */
  readonly links: Address[];
  /** The request's protos. */
  readonly protos: readonly LoadedProto[];
  /** Of each of those. */
  readonly feedback: readonly Feedback[];
}

/** Whether it is a constructor that the loader has linked to a call. */
function mayBeginRecord(heap: Heap, loaded: LoadedProto, { pc }: Instruction): boolean {
  return heap.get(Layout.Instruction.c, instructionAt(heap, loaded, pc)) !== 0;
}

export interface ReadingOptions {
  readonly speculationLevel: SpeculationLevel;
  /** Gives a proto that the mode allows to be compiled. */
  readonly inlinable: (proto: Address) => LoadedProto | undefined;
  /** For code that is to be linked where some protos will not be. By default any may be a call's target. */
  readonly mayName?: (proto: Address) => boolean;
  /** Reads it as if it had never run. */
  readonly ignoresFeedback?: boolean;
  /** See `HotProto`. */
  readonly protoOf: (loaded: LoadedProto) => CompiledProto;
  /** See `History`. */
  readonly failuresOf: (loaded: LoadedProto) => Uint8Array;
  /** Only a dump needs their names, which take a third of the time. */
  readonly namesLinks: boolean;
}

export function readProfile(
  heap: Heap,
  loaded: LoadedProto,
  loopHeader: number | undefined,
  options: ReadingOptions,
): Work<Reading> {
  return new ProfileReader(heap, options).read(loaded, loopHeader);
}

/** They are the same in every VM. */
let fastForms: ReadonlySet<number> | undefined;

function readFastForms(heap: Heap): Set<number> {
  const ids = Array.from({ length: BUILTIN_ID_LIMIT }, (_, id) => id);
  return new Set(ids.filter((id) => heap.pointerAt(ADDRESS_OF.FAST_CALLS, id) !== 0));
}

class ProfileReader {
  readonly #heap: Heap;
  readonly #options: ReadingOptions;
  readonly #links: Address[] = [];
  readonly #linkNames: string[] = [];
  readonly #linksByAddress = new Map<Address, Link>();
  /** The protos to read, nearest callees first, each with its distance in calls. */
  readonly #protos: { loaded: LoadedProto; depth: number }[] = [];
  readonly #feedback: Feedback[] = [];
  #candidateWords = 0;

  constructor(heap: Heap, options: ReadingOptions) {
    this.#heap = heap;
    this.#options = options;
    this.#links[UNIT_LINK] = 0;
    this.#linkNames[UNIT_LINK] = "unit";
  }

  *read(loaded: LoadedProto, loopHeader: number | undefined): Work<Reading> {
    const heap = this.#heap;
    const protos: ProtoProfile[] = [];
    this.#protos.push({ loaded, depth: 0 });
    for (const candidate of this.#protos)
      protos.push(yield* this.#readProto(candidate.loaded, candidate.depth));

    const name = (index: number): Link => this.#linkString(heap.pointerAt(ADDRESS_OF.NAMES, index));
    const request: UnitRequest = {
      protos,
      loopHeader,
      speculationLevel: this.#options.speculationLevel,
      indexKey: name(VALUE_TAG_COUNT + Metamethod.Index),
      tagNames: Array.from({ length: VALUE_TAG_COUNT }, (_, tag) => name(tag)),
      fastForms: (fastForms ??= readFastForms(heap)),
      linkNames: this.#linkNames,
    };
    return {
      request,
      links: this.#links,
      protos: this.#protos.map((candidate) => candidate.loaded),
      feedback: this.#feedback,
    };
  }

  #link(address: Address, describe: () => string): Link {
    let link = this.#linksByAddress.get(address);
    if (link === undefined) {
      link = this.#links.push(address) - 1;
      if (this.#options.namesLinks) this.#linkNames[link] = describe();
      this.#linksByAddress.set(address, link);
    }
    return link;
  }

  #linkString(string: Address): Link {
    return this.#link(string, () =>
      JSON.stringify(String.fromCharCode(...this.#heap.stringBytes(string).subarray(0, 24))),
    );
  }

  #linkShape(shape: Address): Link {
    return this.#link(shape >>> 0, () => `shape ${this.#links.length - 1}`);
  }

  *#readProto(loaded: LoadedProto, depth: number): Work<ProtoProfile> {
    const heap = this.#heap;
    const { address, name } = loaded;
    const proto = this.#options.protoOf(loaded);
    const constants = heap.get(Layout.Proto.constants, address);
    const { ignoresFeedback } = this.#options;
    const callCount = ignoresFeedback ? 0 : heap.get(Layout.Proto.callCount, address);
    const feedback = ignoresFeedback ? noFeedback(loaded) : yield* this.#readFeedback(loaded);
    this.#feedback.push(feedback);
    const sites = new Map<number, SiteProfile>();
    yield* forEachInSteps(loaded.instructions, (instruction) => {
      const observations = feedback.observations.get(instruction);
      if (!observations && !MAKING_OPS.has(instruction.op)) return;
      const site = this.#readSite(loaded, instruction, observations ?? [], constants, depth);
      sites.set(instruction.pc, site);
    });
    return {
      name,
      proto,
      seen: feedback.seen,
      sites,
      instructions: this.#link(instructionAt(heap, loaded, 0), () => `code of ${name}`),
      constants: yield* mapInSteps(proto.constants, ({ kind }, index) =>
        this.#readConstant(constants + index * SIZE_OF.Value, kind === "table"),
      ),
      hasRun: callCount > 0,
      callCount,
      failures: this.#options.failuresOf(loaded),
    };
  }

  *#readFeedback(loaded: LoadedProto): Work<Feedback> {
    const feedback = yield* readFeedbackInSteps(this.#heap, loaded);
    const { mayName } = this.#options;
    if (!mayName) return feedback;
    const isKept = ({ subject }: Observed): boolean =>
      this.#heap.get(Layout.HeapObject.kind, subject) !== Tag.Proto || mayName(subject);
    const observations = new Map<Instruction, readonly Observed[]>();
    for (const [instruction, list] of feedback.observations) {
      observations.set(instruction, list.filter(isKept));
      if (!list.every(isKept) && CALL_OPS.has(instruction.op))
        feedback.seen[instruction.pc]! |= SeenCall.Many;
    }
    return { seen: feedback.seen, observations };
  }

  #readSite(
    loaded: LoadedProto,
    instruction: Instruction,
    observations: readonly Observed[],
    constants: Address,
    depth: number,
  ): SiteProfile {
    const heap = this.#heap;
    const { op, b, d, aux } = instruction;
    const constantAt = (index: number): Address => heap.objectOf(constants + index * SIZE_OF.Value);
    if (op === Op.NewTable || op === Op.CopyTable) {
      const fieldCount = (2 ** b) >> 1;
      const hasRoot = op === Op.NewTable && b < 31 && fieldCount <= MAX_SHAPE_FIELDS;
      return {
        made: hasRoot ? this.#linkShape(heap.core.rootShape(fieldCount)) : undefined,
        templates: mayBeginRecord(heap, loaded, instruction)
          ? observations.map(({ subject }) => this.#readRecord(subject))
          : undefined,
      };
    }
    if (op === Op.NewClosure || op === Op.CopyClosure) {
      const child =
        op === Op.NewClosure
          ? heap.pointerAt(heap.get(Layout.Proto.children, loaded.address), d)
          : heap.get(Layout.Closure.code, constantAt(d));
      return { made: this.#linkCode(child), upvalueCount: heap.get(Layout.Proto.count, child) };
    }
    const inRole = (role: Role): Observed[] =>
      observations.filter((observed) => observed.depth === role);
    const field = FIELD_OPS.has(op) ? constantAt(aux) : undefined;
    const schemas = inRole(Role.Schema);
    const targetsIn = (role: Role): TargetProfile[] =>
      inRole(role).map(({ subject, count }) => ({
        ...this.#readTarget(subject, depth + 1),
        count,
      }));
    const handlers = targetsIn(Role.Handler);
    const metatables = observations
      .filter((observed) => OWNERS.has(observed.depth))
      .map(({ subject, depth: role }) => this.#readMetatable(subject, OWNERS.get(role), op));
    return {
      shapes: field === undefined ? undefined : this.#readShapes(observations, field),
      schemas: schemas.length === 0 ? undefined : this.#readReceivers(schemas, field),
      targets: targetsIn(Role.Target),
      handlers: handlers.length === 0 ? undefined : handlers,
      metatables: metatables.length === 0 ? undefined : metatables,
      proxies: metatables.length === 0 ? undefined : this.#readReceivers(inRole(Role.Proxy), field),
    };
  }

  #readMetatable(shape: Address, owner: Tag | undefined, op: Op): MetatableProfile {
    const heap = this.#heap;
    const nameOf = (event: Metamethod): Address =>
      heap.pointerAt(ADDRESS_OF.NAMES, VALUE_TAG_COUNT + event);
    const offsetOf = (event: Metamethod): number =>
      heap.core.searchFieldOffset(shape, nameOf(event));
    const events = eventsOf(op)!.filter(
      (event) => event !== Metamethod.NameCall || owner === Tag.Userdata,
    );
    const found = events.find((event) => offsetOf(event) !== NO_FIELD);
    const event = found ?? events[0]!;
    return {
      shape: this.#linkShape(shape),
      owner,
      event,
      key: this.#linkString(nameOf(event)),
      offset: found === undefined ? undefined : offsetOf(event),
    };
  }

  #readShapes(observations: readonly Observed[], key: Address): ShapeProfile[] {
    const heap = this.#heap;
    const transitions = observations
      .filter(({ depth }) => depth === Role.Transition)
      .map(({ subject }) => subject);
    const shapes = observations
      .filter(({ depth }) => depth >= 0)
      .map(({ subject, depth }): ShapeProfile => {
        const offset = heap.core.searchFieldOffset(subject, key);
        const count = heap.get(Layout.Shape.count, subject);
        const extended = transitions.find(
          (shape) => heap.get(Layout.Shape.parent, shape) === subject,
        );
        return {
          shape: this.#linkShape(subject),
          depth,
          isDictionary: heap.get(Layout.Shape.flags, subject) === ShapeKind.Dictionary,
          offset: offset === NO_FIELD ? undefined : offset,
          transition:
            extended === undefined
              ? undefined
              : {
                  shape: this.#linkShape(extended),
                  offset: count * SIZE_OF.Value,
                  wasFull: count === heap.get(Layout.Shape.hashSize, subject),
                },
        };
      });
    // In one order everywhere, so that sites with the same shapes share one check.
    return shapes.sort((left, right) => left.shape - right.shape);
  }

  /** For a computed key, all that matters is that there are any. */
  #readReceivers(observations: readonly Observed[], key: Address | undefined): ShapeProfile[] {
    const asReceivers = observations.map((observed) => ({ ...observed, depth: 0 }));
    return key === undefined ? [] : this.#readShapes(asReceivers, key);
  }

  #readSchema(schema: Address): SchemaProfile {
    return {
      link: this.#linkShape(schema),
      isPositional: this.#heap.get(Layout.Schema.isPositional, schema) !== 0,
      keys: this.#heap.keysOf(schema).map((key) => this.#linkString(key)),
    };
  }

  #readRecord(record: Address): NonNullable<SiteProfile["templates"]>[number] {
    const schema = this.#readSchema(this.#heap.get(Layout.LuauRecord.schema, record));
    const values = schema.keys.map((_, field) =>
      this.#readConstant(record + SIZE_OF.LuauRecord + field * SIZE_OF.Value, false),
    );
    return { schema, values };
  }

  #linkCode(code: Address): Link {
    const name = this.#heap.get(Layout.Code.name, code);
    return this.#link(code, () =>
      `function ${name === 0 ? "" : this.#heap.stringText(name)}`.trimEnd(),
    );
  }

  #readTarget(subject: Address, depth: number): Omit<TargetProfile, "count"> {
    const heap = this.#heap;
    if (heap.get(Layout.HeapObject.kind, subject) === Tag.Shape) {
      const schema = this.#readSchema(subject);
      return { code: schema.link, schema };
    }
    const code = this.#linkCode(subject);
    if (heap.get(Layout.Code.kind, subject) === Tag.Builtin)
      return { code, builtin: heap.get(Layout.Builtin.count, subject) || undefined };

    const known = this.#protos.findIndex(({ loaded }) => loaded.address === subject);
    if (known >= 0) return { code, proto: known };
    const loaded = this.#options.inlinable(subject);
    const words = loaded ? sizeWithoutCoverage(loaded.proto.code) : Infinity;
    if (
      words > MAX_INLINED_WORDS ||
      this.#candidateWords + words > MAX_CANDIDATE_WORDS ||
      depth > MAX_INLINE_DEPTH
    )
      return { code };
    this.#candidateWords += words;
    return { code, proto: this.#protos.push({ loaded: loaded!, depth }) - 1 };
  }

  #readConstant(value: Address, isTemplate: boolean): ConstantProfile {
    const heap = this.#heap;
    const tag = heap.tagOf(value);
    if (tag === Tag.Vector) {
      const [x, y, z] = VECTOR_OFFSETS.map((offset) => heap.view.getFloat32(value + offset, true));
      return { tag, vector: [x!, y!, z!] };
    }
    if (tag < Tag.String)
      return { tag, number: heap.numberOf(value), bits: heap.view.getBigInt64(value, true) };

    const object = heap.objectOf(value);
    if (tag === Tag.String) {
      const component = heap.core.componentNamed(object);
      return {
        tag,
        link: this.#linkString(object),
        component: component === NO_FIELD ? undefined : component,
      };
    }
    const link = this.#link(object, () => `${Tag[tag].toLowerCase()} ${this.#links.length - 1}`);
    return { tag, link, template: isTemplate ? this.#readTemplate(object) : undefined };
  }

  #readTemplate(table: Address): TemplateProfile | undefined {
    const heap = this.#heap;
    const shape = heap.get(Layout.Table.shape, table);
    const count = heap.get(Layout.Shape.count, shape);
    if (heap.get(Layout.Shape.flags, shape) === ShapeKind.Dictionary || count > MAX_INLINE_FIELDS)
      return undefined;
    const storage = heap.get(Layout.Table.storage, table);
    const fields = heap.keysOf(shape).map((key, index) => ({
      key: this.#linkString(key),
      value: this.#readConstant(storage + index * SIZE_OF.Value, false),
    }));
    return { shape: this.#linkShape(shape), capacity: heap.core.inlineFieldsFor(shape), fields };
  }
}
