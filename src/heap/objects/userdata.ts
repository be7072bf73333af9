import { alignUp, clearGranules } from "../bytes";
import { runtimeError } from "../errors";
import { GRANULE, MAX_BUFFER_LENGTH } from "../../abi/limits";
import { HeapObject, newObject } from "./object";
import { Table } from "./table";
import { Tag } from "../../abi/tags";

/** The `hostId` of a userdata that a script made with `newproxy`. */
export const PROXY_ID = -1;

/** A value with an identity and a metatable. What it stands for is on the host's side. */
@unmanaged
export class Userdata extends HeapObject {
  metatable: Table | null;
  hostId: i32;

  @inline get isProxy(): bool {
    return this.hostId == PROXY_ID;
  }
}

export function newUserdata(hostId: i32, metatable: Table | null): Userdata {
  const userdata = newObject<Userdata>(Tag.Userdata, offsetof<Userdata>());
  userdata.metatable = metatable;
  userdata.hostId = hostId;
  return userdata;
}

/** One that stands for no host object, but is followed by `length` bytes for the host to fill in. */
export function newInlineUserdata(length: usize, metatable: Table): Userdata {
  const userdata = newObject<Userdata>(Tag.Userdata, offsetof<Userdata>() + length);
  userdata.metatable = metatable;
  userdata.hostId = 0;
  return userdata;
}

@unmanaged
export class Buffer extends HeapObject {
  length: i32;
  /** Keeps the bytes aligned. */
  padding: u32;

  @inline get bytes(): usize {
    return this.address + offsetof<Buffer>();
  }
}

/** A buffer of zeros. */
export function newBuffer(length: i32): Buffer {
  if (u32(length) > u32(MAX_BUFFER_LENGTH)) runtimeError("memory allocation error: block too big");
  const buffer = newObject<Buffer>(Tag.Buffer, offsetof<Buffer>() + usize(length));
  buffer.length = length;
  clearGranules(buffer.bytes, alignUp(usize(length), GRANULE));
  return buffer;
}
