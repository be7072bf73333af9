import type { Address } from "../../bridge/core.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { ErrorKind, Status, Tag } from "../../abi/tags.ts";
import { attempt } from "../../jit/attempt.ts";
import { textOf } from "../bytes.ts";
import { findCaller } from "../caller.ts";
import { LuauError, type LuauErrorDetails } from "../error.ts";
import { anchorOf } from "../values/handles.ts";
import { bytesToString, stringToBytes } from "../values/strings.ts";
import type { Sources } from "../loading/sources.ts";
import type { Machine } from "../machine.ts";
import type { Anchor, Link } from "../values/link.ts";
import type { Reader } from "../values/reader.ts";
import type { Meter } from "./meter.ts";
import { isInRequire, relaysOf } from "./relays.ts";

/** A host exception that a script has been given as a message. */
interface Raised {
  readonly message: string;
  readonly thrown: unknown;
  readonly call: unknown;
  /** What it says, if it is that a program did not load. */
  readonly refusal: Refusal | undefined;
}

type Refusal = Pick<LuauError, "kind" | "file" | "line" | "column" | "excerpt">;

/** A script may catch this many host exceptions, and still pass an earlier one on with its cause. */
const MAX_REMEMBERED = 16;
/** Engines have no strings much longer, and an exception here would end the VM. */
const MAX_MESSAGE_BYTES = 2 ** 27;
const MAX_POSITION_BYTES = 2 ** 13;
const POSITION = /^(.*?):(\d+): /;

/** Carries errors across the boundary, in both directions. */
export class Failures {
  /** Set when the host is told of a lack of memory. The next call clears it. */
  hasRunOutOfMemory = false;
  readonly #machine: Machine;
  readonly #link: Link;
  readonly #reader: Reader;
  readonly #meter: Meter;
  readonly #sources: Sources;
  /** Gives something that is the same throughout one call from the host. */
  readonly #currentCall: () => unknown;
  readonly #raised: Raised[] = [];

  constructor(
    machine: Machine,
    link: Link,
    reader: Reader,
    meter: Meter,
    sources: Sources,
    currentCall: () => unknown,
  ) {
    this.#machine = machine;
    this.#link = link;
    this.#reader = reader;
    this.#meter = meter;
    this.#sources = sources;
    this.#currentCall = currentCall;
  }

  /** For a host function to return: fails with what the host threw. */
  raise(thrown: unknown): Status {
    const machine = this.#machine;
    const { heap, stack } = machine;
    const own = attempt(() => readOwnError(thrown));
    if (own) {
      // It has its position already, and may carry a script's own value.
      const { anchor } = own;
      stack.fail(stringToBytes(own.message));
      if (anchor?.link === this.#link && anchor.isHeld) {
        heap.setValue(ADDRESS_OF.pendingError, anchor.tag, anchor.address);
      }
      if (own.kind === "memory") heap.setState(Layout.State.errorKind, ErrorKind.Memory);
    } else {
      stack.failAtCaller(stringToBytes(messageOf(thrown)));
    }
    const refusal = own?.kind === "syntax" || own?.kind === "bytecode" ? own : undefined;
    const message = machine.pendingMessage();
    const call = this.#currentCall();
    if (message) this.#raised.push({ message: bytesToString(message), thrown, call, refusal });
    if (this.#raised.length > MAX_REMEMBERED) this.#raised.shift();
    return Status.Failed;
  }

  /** What the host is to get for the pending error, with which `thread` has failed. */
  describe(thread: Address): unknown {
    const { heap } = this.#machine;
    const reason = this.#meter.abortReason;
    if (reason && "thrown" in reason) return reason.thrown;

    try {
      return withoutMemoryLimit(heap, () => this.#describe(thread, reason?.timeout));
    } finally {
      heap.setValue(ADDRESS_OF.pendingError, Tag.Nil);
    }
  }

  #describe(thread: Address, timeout: string | undefined): LuauError {
    const machine = this.#machine;
    const relays = relaysOf(machine, thread);
    const first = relays[0]!;
    const caller = relays.map((relay) => findCaller(machine.heap, relay.thread)).find(Boolean);
    const place: LuauErrorDetails = {
      file: caller && textOf(caller.chunkName),
      line: caller?.line || undefined,
      traceback: relays.map((relay) => bytesToString(machine.traceback(relay.thread))).join(""),
    };
    const position = place.line ? `${place.file}:${place.line}: ` : "";
    if (timeout) return new LuauError("timeout", position + timeout, place);
    if (this.#meter.isAborting || machine.heap.state(Layout.State.errorKind) === ErrorKind.Memory) {
      this.hasRunOutOfMemory = true;
      return new LuauError("memory", `${position}not enough memory`, place);
    }

    const length = this.#lengthOf(ADDRESS_OF.pendingError);
    if (length > MAX_MESSAGE_BYTES) {
      const message = `${position}the script threw a string of ${length} bytes`;
      return new LuauError("runtime", message, place);
    }

    const value = this.#reader.read(ADDRESS_OF.pendingError);
    if (typeof value !== "string") {
      return new LuauError("runtime", position + this.#summarize(value), { ...place, value });
    }
    // `coroutine.wrap` and `require` add to the front of a message.
    const raised = this.#raised.findLast(
      ({ message, call }) => call === this.#currentCall() && value.endsWith(message),
    );
    const details = {
      ...place,
      ...this.#placeIn(first.error),
      ...(raised && { cause: raised.thrown }),
    };
    const refusal = raised?.refusal;
    if (!refusal || !isInRequire(machine, first.thread))
      return new LuauError("runtime", value, details);
    const { kind, file, line, column, excerpt } = refusal;
    return new LuauError(kind, value, { ...details, file, line, column, excerpt });
  }

  /** A message may name another place than the top frame's, as that of `error(message, 2)` does. */
  #placeIn(error: Address): LuauErrorDetails | undefined {
    const { heap } = this.#machine;
    if (heap.tagOf(error) !== Tag.String) return undefined;
    const start = heap.stringBytes(heap.objectOf(error)).subarray(0, MAX_POSITION_BYTES);
    const [, file, line] = POSITION.exec(bytesToString(start)) ?? [];
    const isKnown = file !== undefined && this.#sources.originOf(file)?.isClaimed === false;
    return isKnown ? { file, line: Number(line) } : undefined;
  }

  /** Zero for anything but a string. */
  #lengthOf(value: Address): number {
    const { heap } = this.#machine;
    return heap.tagOf(value) === Tag.String ? heap.stringBytes(heap.objectOf(value)).length : 0;
  }

  /** Without running the script's code, which `__tostring` would be. */
  #summarize(value: unknown): string {
    const machine = this.#machine;
    const { core, heap } = machine;
    const error = ADDRESS_OF.pendingError;
    if (typeof value === "number") return textOf(machine.pendingMessage()!);
    if (heap.tagOf(error) === Tag.Table) {
      const message = machine.field(heap.objectOf(error), "message");
      const isText = heap.tagOf(message) === Tag.String;
      if (isText && this.#lengthOf(message) <= MAX_MESSAGE_BYTES)
        return heap.stringText(heap.objectOf(message));
    }
    return `the script threw a ${heap.stringText(core.typeName(error))} value`;
  }
}

// Whatever is done with a thrown value may throw again, even `instanceof`, so it is read once and with care.

function readOwnError(
  thrown: unknown,
): (Refusal & { message: string; anchor: Anchor | undefined }) | undefined {
  if (!(thrown instanceof LuauError)) return undefined;
  const { kind, message, file, line, column, excerpt, value } = thrown;
  const anchor = attempt(() => anchorOf(value));
  return { kind, message: String(message), file, line, column, excerpt, anchor };
}

function messageOf(thrown: unknown): string {
  const text = attempt(() => {
    const message = (thrown as Error | undefined)?.message;
    return typeof message === "string" && message !== "" ? message : String(thrown);
  });
  return text ?? "a host function failed";
}
