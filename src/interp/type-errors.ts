import { runtimeError } from "../heap/errors";
import { typeName } from "../heap/objects/metatables";
import { metamethodName } from "../heap/objects/names";
import { Schema } from "../heap/objects/record";
import { intern, LuauString } from "../heap/objects/string";
import { Metamethod } from "../abi/tags";
import { Value } from "../heap/objects/value";

/** A longer key is left out of a message. */
const MAX_QUOTED_KEY_LENGTH = 64;

/** Raises `template` with the value's type for its `%s`. */
export function typeError(value: Value, template: string): void {
  runtimeError(template, typeName(value));
}

export function indexError(receiver: Value, key: Value): void {
  if (key.isString && key.string.length <= MAX_QUOTED_KEY_LENGTH) {
    runtimeError("attempt to index %s with '%s'", typeName(receiver), key.string);
  }
  runtimeError("attempt to index %s with %s", typeName(receiver), typeName(key));
}

export function missingFieldError(schema: Schema, key: LuauString): void {
  if (key.length > MAX_QUOTED_KEY_LENGTH) runtimeError("%s has no such field", schema.name);
  runtimeError("%s has no field '%s'", schema.name, key);
}

export function arithmeticError(event: Metamethod, left: Value, right: Value): void {
  const name = metamethodName(event);
  const operation = intern(name.bytes + "__".length, name.length - "__".length);
  if (typeName(left) == typeName(right)) {
    runtimeError("attempt to perform arithmetic (%s) on %s", operation, typeName(left));
  }
  runtimeError(
    "attempt to perform arithmetic (%s) on %s and %s",
    operation,
    typeName(left),
    typeName(right),
  );
}

export function orderError(event: Metamethod, left: Value, right: Value): void {
  const template =
    event == Metamethod.Less ? "attempt to compare %s < %s" : "attempt to compare %s <= %s";
  runtimeError(template, typeName(left), typeName(right));
}

export function frozenError(): void {
  runtimeError("attempt to modify a readonly table");
}
