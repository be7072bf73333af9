// The checks of what `save` and `restore` are given.

import { isBytes } from "../decoder/index.ts";
import { checkNames } from "../vm/checks.ts";
import type { Runtime } from "../vm/runtime.ts";
import { restore } from "../vm/saving/restore.ts";
import { save } from "../vm/saving/save.ts";
import { anchorOf } from "../vm/values/handles.ts";
import type { RestoreOptions, SaveOptions } from "./types.ts";

export function saveVm(runtime: Runtime, options: SaveOptions): Uint8Array<ArrayBuffer> {
  checkNames("option", options, ["handles", "hostValues", "endTasks"]);
  const { endTasks = false } = options;
  if (typeof endTasks !== "boolean" && typeof endTasks !== "function")
    throw new TypeError("endTasks must be a boolean or a function");
  const handles = new Map<string, number>();
  for (const [name, handle] of entriesOf("handles", options.handles)) {
    const anchor = anchorOf(handle);
    if (anchor?.link !== runtime.calls.anchors.link)
      throw new TypeError(`handles.${name} must be a handle or a function of this VM`);
    handles.set(name, anchor.address);
  }
  const onEnded = endTasks === true ? () => {} : endTasks || undefined;
  const request = { handles, hostValues: hostValuesOf(options), onEnded };
  return runtime.withParts("save", (parts) => save(parts, request));
}

export function restoreSave(
  runtime: Runtime,
  bytes: Uint8Array | ArrayBuffer,
  options: RestoreOptions,
): unknown {
  checkNames("option", options, ["hostValues"]);
  const [file, hostValues] = [
    isBytes(bytes) ? bytes : new Uint8Array(bytes),
    hostValuesOf(options),
  ];
  return runtime.withParts("restore a save", (parts) => restore(parts, file, hostValues));
}

function entriesOf(option: string, given: unknown = {}): [string, unknown][] {
  if (
    typeof given === "object" &&
    given !== null &&
    !(Symbol.iterator in given) &&
    !anchorOf(given)
  )
    return Object.entries(given);
  throw new TypeError(`${option} must be an object, with a name for each`);
}

function hostValuesOf({ hostValues }: RestoreOptions): Map<string, object> {
  const values = new Map(entriesOf("hostValues", hostValues));
  for (const [name, value] of values) {
    if (Object(value) !== value || anchorOf(value))
      throw new TypeError(`hostValues.${name} must be a function or an instance of the host's`);
  }
  return values as Map<string, object>;
}
