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

/**
 * An image is a chunk in the form that the compiler writes and the core loads: 32-bit words, which need
 * no decoding. It is trusted, and never stored. A list is its length and then its items, and -1 stands
 * for an index that is absent. These are the indices of its first words.
 */
export enum ImageField {
  /** In words, this one included. */
  Size,
  /** The index of the proto that is the top level. */
  Main,
  MainFlags,
  /** Zero if `callsInSharedRegisters` is known to find nothing. */
  MayCallInSharedRegister,
  /** Where a list begins: the strings that name globals which the code assigns to. */
  AssignedGlobals,
  /** Where the list of the strings' lengths begins. Their bytes follow it, end to end. */
  Strings,
  /**
   * The list of protos. Each is its size in words; the counts of its registers, parameters and upvalues; whether it is
   * vararg; its flags, line and name; the counts of its constants and children; the lists of its
   * code and lines; the constants; the children; and the lists of its parameters' hints, its locals
   * and its upvalues' names. A local is its name, its register, its first pc and its end pc.
   *
   * A constant is its `ConstantTag` and then the fields that `Constant` has, in order. A number or an
   * integer takes two words, and an import is packed in one. A template always has values.
   */
  Protos,
}
