import { metamethodName, tagName } from "./names";
import { LuauString } from "./string";
import { findField, Table } from "./table";
import { Metamethod, Tag, VALUE_TAG_COUNT } from "../../abi/tags";
import { ABSENT, Value } from "./value";

/** The metatable that all values of a type share, by tag. */
export const TYPE_METATABLES = memory.data(VALUE_TAG_COUNT * sizeof<usize>(), 16);

export function setTypeMetatable(tag: Tag, metatable: Table | null): void {
  store<Table | null>(TYPE_METATABLES + usize(tag) * sizeof<usize>(), metatable);
}

/** @inline */
export function typeMetatable(tag: Tag): Table | null {
  return load<Table | null>(TYPE_METATABLES + usize(tag) * sizeof<usize>());
}

export function metatableOf(value: Value): Table | null {
  if (value.isAggregate) return value.aggregate.metatable;
  if (value.tag == Tag.Userdata) return value.userdata.metatable;
  return typeMetatable(value.tag);
}

/**
 * The metamethod, or nil. A shape knows which metamethods it has, so most misses cost one test.
 * @inline
 */
export function findMetamethod(metatable: Table | null, event: Metamethod): Value {
  if (!metatable || !metatable.shape.mayHave(event)) return ABSENT;
  if (event == Metamethod.Index && !metatable.isDictionary)
    return metatable.fieldAt(metatable.shape.indexOffset);
  return findField(metatable, metamethodName(event));
}

export function metamethodOf(value: Value, event: Metamethod): Value {
  return findMetamethod(metatableOf(value), event);
}

/** What `typeof` and error messages call the value. Only the host's metatables can rename a type. */
export function typeName(value: Value): LuauString {
  if (value.isRecord) return value.record.schema.name;
  const isHostObject = value.tag == Tag.Userdata && !value.userdata.isProxy;
  const metatable = isHostObject ? value.userdata.metatable : typeMetatable(value.tag);
  const name = findMetamethod(metatable, Metamethod.Type);
  return name.isString ? name.string : tagName(value.tag);
}
