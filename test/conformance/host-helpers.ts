// The helper globals that cannot be written in Luau.

import { VECTOR_OFFSETS } from "../../src/bridge/heap.ts";
import { TYPE_HINT_OPTIONAL, TypeHint } from "../../src/decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../src/generated/layout.ts";
import { ErrorKind, Status, Tag } from "../../src/abi/tags.ts";
import { textOf } from "../../src/vm/bytes.ts";

const KILOBYTE = 1024;
const NO_LIMIT = 0xffffffff;

/** A table of host functions. */
function tableOf(machine, functions) {
  const table = machine.core.newTable(0, 0);
  for (const [name, body] of Object.entries(functions)) {
    machine.setField(table, name, Tag.Function, machine.newHostFunction(undefined, body));
  }
  return table;
}

const methodName = ({ heap }) => heap.stringText(heap.state(Layout.State.methodName));

/** What the helpers in Luau are built on. */
export function primitives(machine) {
  const { core, heap, stack } = machine;
  return tableOf(machine, {
    newUserdata: () => stack.push(Tag.Userdata, core.newUserdata(0, heap.objectOf(stack.at(1)))),
    methodName: () => stack.pushString(methodName(machine)),
    threadGlobals: () =>
      stack.push(Tag.Table, heap.get(Layout.Thread.globals, heap.state(Layout.State.thread))),
  });
}

/** As with upstream, whose allocator is asked for whole pages, small objects can still be made. */
export function blockAllocations({ heap }, isBlocked) {
  heap.setState(Layout.State.allocationLimit, isBlocked ? 0 : NO_LIMIT);
}

export function allocationSwitch(machine) {
  machine.defineFunction("setblockallocations", () => {
    blockAllocations(machine, machine.heap.tagOf(machine.stack.at(1)) === Tag.True);
    return 0;
  });
}

export function smallAllocations({ heap }) {
  heap.setState(Layout.State.allocationLimit, 8 * KILOBYTE * KILOBYTE);
}

export function hostErrors(machine) {
  const { core, heap, stack } = machine;
  machine.defineFunction("cxxthrow", () => core.raiseRuntimeError(heap.intern("oops")));
  machine.defineFunction("resumeerror", () => {
    const thread = heap.objectOf(core.checkTag(1, Tag.Thread));
    heap.copyValue(ADDRESS_OF.pendingError, stack.at(2));
    heap.setState(Layout.State.errorKind, ErrorKind.Runtime);
    core.resumeThread(thread, 0, Status.Failed);
    return 0;
  });
}

/** Gives vectors `Magnitude`, `Unit`, `Dot` and `Cross`. */
export function vectorMethods(machine) {
  const { core, heap, stack } = machine;
  const vectorAt = (position) => {
    const value = core.checkTag(position, Tag.Vector);
    return VECTOR_OFFSETS.map((offset) => heap.view.getFloat32(value + offset, true));
  };
  const pushVector = (components) => {
    heap.setVector(core.pushSlot(), ...components);
    return 1;
  };
  const dot = (a, b) =>
    a.reduce((sum, _, axis) => Math.fround(sum + Math.fround(a[axis] * b[axis])), 0);
  const length = (a) => Math.fround(Math.sqrt(dot(a, a)));

  const methods = {
    Dot: () => stack.pushNumber(dot(vectorAt(1), vectorAt(2))),
    Cross() {
      const [[x, y, z], [u, v, w]] = [vectorAt(1), vectorAt(2)];
      return pushVector([y * w - z * v, z * u - x * w, x * v - y * u]);
    },
  };
  const members = {
    Magnitude: (a) => stack.pushNumber(length(a)),
    Unit: (a) => pushVector(a.map((component) => component * Math.fround(1 / length(a)))),
    Dot: () => stack.push(Tag.Function, machine.newHostFunction("Dot", methods.Dot)),
  };
  const metatable = tableOf(machine, {
    __index() {
      const name = textOf(stack.checkString(2));
      if (Object.hasOwn(members, name)) return members[name](vectorAt(1));
      return stack.failAtCaller(`${name} is not a valid member of vector`);
    },
    __namecall: () => methods[methodName(machine)](),
  });
  core.setTypeMetatable(Tag.Vector, metatable);
}

const TAGS_OF_HINT = {
  [TypeHint.Nil]: [Tag.Nil],
  [TypeHint.Boolean]: [Tag.False, Tag.True],
  [TypeHint.Number]: [Tag.Number],
  [TypeHint.Integer]: [Tag.Integer],
  [TypeHint.String]: [Tag.String],
  [TypeHint.Table]: [Tag.Table],
  [TypeHint.Function]: [Tag.Function],
  [TypeHint.Thread]: [Tag.Thread],
  [TypeHint.Userdata]: [Tag.Userdata],
  [TypeHint.Vector]: [Tag.Vector],
  [TypeHint.Buffer]: [Tag.Buffer],
};

/**
 * Upstream's scripts ask whether its x64 or arm64 code is running them, which here it never is. Neither
 * answer says which of our tiers is: see docs/compatibility.md.
 */
export function nativeChecks(machine, script) {
  const { heap, stack } = machine;

  /** The decoded form of the proto at `wanted`, found by walking both trees together. */
  function findProto(wanted, address, index) {
    const proto = script.original.protos[index];
    if (address === wanted) return proto;
    const children = heap.get(Layout.Proto.children, address);
    return proto.children
      .map((child, position) => findProto(wanted, heap.pointerAt(children, position), child))
      .find(Boolean);
  }

  // Upstream's own answer wherever its code generator is not in use.
  machine.defineFunction("is_native_if_supported", () => stack.pushBoolean(true));

  // Upstream enters native code if the arguments have the types that they are annotated with.
  machine.defineFunction("is_native", () => {
    const base = heap.get(Layout.Frame.base, heap.state(Layout.State.frame) - SIZE_OF.Frame);
    const code = heap.get(Layout.Closure.code, heap.objectOf(base - SIZE_OF.Value));
    const main = heap.get(Layout.Closure.code, script.closure);
    const hints = findProto(code, main, script.chunk.main).types?.parameters ?? [];
    return stack.pushBoolean(
      hints.every((hint, index) => {
        const tag = heap.tagOf(base + index * SIZE_OF.Value);
        if (hint & TYPE_HINT_OPTIONAL && tag === Tag.Nil) return true;
        return TAGS_OF_HINT[hint & ~TYPE_HINT_OPTIONAL]?.includes(tag) ?? true;
      }),
    );
  });
}
