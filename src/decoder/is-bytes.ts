/** Unlike `instanceof`, this knows the arrays of another realm, which under jest are those that Node makes. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === "Uint8Array";
}
