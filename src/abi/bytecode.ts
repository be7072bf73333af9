// Read by wasm code as well as by TypeScript: keep this file to enums and constants.

export enum ConstantTag {
  Nil = 0,
  Boolean = 1,
  Number = 2,
  String = 3,
  Import = 4,
  Table = 5,
  Closure = 6,
  Vector = 7,
  TableWithValues = 8,
  Integer = 9,
  ClassShape = 10,
  DoubleVector = 11,
  /** Only after `RECORDS_MARK`. */
  Record = 255,
}

/** The type bytes of `TypeHints`. */
export enum TypeHint {
  Nil = 0,
  Boolean = 1,
  Number = 2,
  String = 3,
  Table = 4,
  Function = 5,
  Thread = 6,
  Userdata = 7,
  Vector = 8,
  Buffer = 9,
  Integer = 10,
  Any = 15,
}

/** Set in a type byte when the value may also be nil. */
export const TYPE_HINT_OPTIONAL = 0x80;

/** Limit, step and index; or generator, state and control. */
export const LOOP_STATE_REGISTERS = 3;
/** Table traversal writes a key and a value, even for a loop that names only the key. */
export const TRAVERSAL_VARIABLES = 2;

/** A record's fields are laid out by a shape, so `MAX_SHAPE_FIELDS` has to be at least this. */
export const MAX_RECORD_FIELDS = 128;
/** `typeof` puts it before a record's name, so that no record passes for another kind of value. */
export const RECORD_NAME_PREFIX = "$";
