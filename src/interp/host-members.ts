// A short way to the declared members of the host's classes. It finds just what the class's `__index` or
// `__newindex` would, and spares the host the search.

import { HostMembers, Tag } from "../abi/tags";
import { LuauString } from "../heap/objects/string";
import { searchField } from "../heap/objects/table";
import { Value } from "../heap/objects/value";

/** @inline */
export function isHostInstance(value: Value): bool {
  return value.tag == Tag.Userdata && value.userdata.hostId > 0;
}

/**
 * A host function, or nil. That of a property is called as the metamethod would be, but without the key.
 * @inline
 */
export function findMember(instance: Value, members: HostMembers, key: LuauString): Value {
  return searchField(instance.userdata.metatable!.element(members).table, key);
}
