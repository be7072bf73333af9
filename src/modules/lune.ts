// What a VM with the option `lune` has in place of `BUILT_INS`. Roblox's globals are missing, since tools
// take them for a sign of Roblox.

import { Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { calling, type CallbackHost } from "../vm/calls/callbacks.ts";
import type { BuiltIn } from "../vm/libraries.ts";
import { isPending } from "../vm/loading/host-programs.ts";
import type { Machine } from "../vm/machine.ts";
import type { Dynamic, LuneLibraryName } from "../vm/types.ts";
import { LUNE_DATETIME } from "./datetime/index.ts";
import { WARN } from "./index.ts";

/**
 * Binary data is slow as JavaScript's text. So these get each string but the first argument as bytes, and the
 * bytes that they give become a string.
 */
const ON_BYTES = ["readFile", "writeFile", "compress", "decompress", "hash", "hmac"];

/** `membersOf` is Node's side. Such a VM is never copied, so its functions may know it. */
export function luneBuiltIns(membersOf: (name: LuneLibraryName) => object): BuiltIn[] {
  const fromNode = (name: LuneLibraryName, open = tableOf): BuiltIn => ({
    request: `@lune/${name}`,
    open: (machine) => open(machine as Machine<CallbackHost>, membersOf(name)),
  });
  return [
    WARN,
    LUNE_DATETIME,
    { request: "@lune/task", open: (machine) => machine.core.openTask(1) },
    fromNode("fs"),
    fromNode("process"),
    fromNode("stdio"),
    fromNode("serde", openSerde),
  ];
}

function tableOf(machine: Machine<CallbackHost>, members: Dynamic): Address {
  const { host, heap, stack } = machine;
  host.callbacks.boundary.writer.push(members);
  const table = heap.objectOf(stack.pop());
  for (const name of ON_BYTES.filter((name) => name in members)) {
    const body = (): number => host.callbacks.guard(() => callOnBytes(machine, members[name]));
    machine.setField(table, name, Tag.Function, machine.newHostFunction(name, body));
  }
  return table;
}

function callOnBytes(
  { host: { callbacks }, heap, stack }: Machine<CallbackHost>,
  member: Function,
): number {
  const args = Array.from({ length: stack.size }, (_, index) => {
    const value = stack.at(index + 1);
    const isBytes = index > 0 && heap.tagOf(value) === Tag.String;
    return isBytes ? stack.checkString(index + 1) : callbacks.boundary.reader.read(value);
  });
  const result = member(...args);
  if (ArrayBuffer.isView(result)) return stack.pushString(result as Uint8Array);
  return isPending(result) ? callbacks.await(Promise.resolve(result)) : callbacks.finish(result);
}

/** JSON stays in the core. */
function openSerde(machine: Machine<CallbackHost>, members: Dynamic): Address {
  const library = tableOf(machine, members);
  const { core } = machine;
  const inCore = { encode: () => core.encodeJson(1), decode: () => core.decodeJson() };
  for (const [name, onJson] of Object.entries(inCore)) {
    const inNode = calling(members[name]);
    const either = machine.newHostFunction(name, (_, base, count) =>
      core.isFormatJson() ? onJson() : inNode(machine, base, count),
    );
    machine.setField(library, name, Tag.Function, either);
  }
  return library;
}
