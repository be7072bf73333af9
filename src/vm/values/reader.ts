import type { Address } from "../../bridge/core.ts";
import { TAG_OFFSET, VECTOR_OFFSETS } from "../../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { Tag, TRAVERSAL_END } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import type { Anchors } from "./anchors.ts";
import { newHandle } from "./handles.ts";
import { Vector } from "./plain-values.ts";
import { Texts } from "./texts.ts";

const [X, Y, Z] = VECTOR_OFFSETS;
const HOST_ID = Layout.Userdata.hostId.offset;

/** Turns Luau's values into JavaScript's. It runs no code of either, so nothing is collected. */
export class Reader {
  readonly texts: Texts;
  readonly #machine: Machine;
  readonly #anchors: Anchors;

  constructor(machine: Machine, anchors: Anchors) {
    this.#machine = machine;
    this.#anchors = anchors;
    this.texts = new Texts(machine);
  }

  read(value: Address): unknown {
    const { view } = this.#machine.heap;
    const tag: Tag = view.getInt32(value + TAG_OFFSET, true);
    return tag === Tag.Number ? view.getFloat64(value, true) : this.readTagged(value, tag);
  }

  readList(first: Address, count: number): unknown[] {
    const values: unknown[] = [];
    for (let index = 0; index < count; index++) {
      values.push(this.read(first + index * SIZE_OF.Value));
    }
    return values;
  }

  /** One step of a traversal. It leaves two values on the stack. */
  readEntry(table: Address, from: number): { position: number; entry: [unknown, unknown] } {
    const { core, stack } = this.#machine;
    stack.push(Tag.Nil);
    stack.push(Tag.Nil);
    const pair = stack.top - 2 * SIZE_OF.Value;
    const position = core.nextEntry(table, from, pair);
    const entry = position === TRAVERSAL_END ? [] : this.readList(pair, 2);
    return { position, entry: entry as [unknown, unknown] };
  }

  /** It does not look at the value's own tag, so it can read the key of a hash node too. */
  readTagged(value: Address, tag: Tag): unknown {
    const { heap, hostObjects } = this.#machine;
    const { view } = heap;
    switch (tag) {
      case Tag.Nil:
        return undefined;
      case Tag.False:
      case Tag.True:
        return tag === Tag.True;
      case Tag.Number:
        return view.getFloat64(value, true);
      case Tag.Integer:
        return view.getBigInt64(value, true);
      case Tag.Vector:
        return new Vector(
          view.getFloat32(value + X, true),
          view.getFloat32(value + Y, true),
          view.getFloat32(value + Z, true),
        );
      case Tag.String:
        return this.texts.of(view.getUint32(value, true));
      case Tag.Userdata: {
        const object = view.getUint32(value, true);
        return (
          hostObjects.get(view.getInt32(object + HOST_ID, true)) ?? this.#handleOf(tag, object)
        );
      }
      case Tag.Function:
        return this.#functionOf(view.getUint32(value, true));
      default:
        return this.#handleOf(tag, view.getUint32(value, true));
    }
  }

  #functionOf(closure: Address): unknown {
    const { heap, hostObjects } = this.#machine;
    const code = heap.get(Layout.Closure.code, closure);
    if (heap.get(Layout.Code.kind, code) === Tag.Builtin) {
      // Ours, such as `require`, stand for nothing but their own bodies.
      const id = heap.get(Layout.Builtin.hostId, code);
      if (hostObjects.originalOf(id) !== hostObjects.get(id)) return hostObjects.originalOf(id);
    }
    return this.#handleOf(Tag.Function, closure);
  }

  #handleOf(tag: Tag, object: Address): unknown {
    this.#machine.heap.setValue(ADDRESS_OF.HOST_VALUE, tag, object);
    return newHandle(this.#anchors.add(ADDRESS_OF.HOST_VALUE));
  }
}
