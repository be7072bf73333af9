// Read by the JIT as well as by the wasm core: keep this file to enums and constants.
//
// What the interpreter notes in `Instruction.seen`. Each family of opcodes has its own bits.

/** Conditional jumps and loop instructions; comparisons add the operands' types. */
export enum SeenBranch {
  Taken = 1,
  NotTaken = 2,
  Numbers = 4,
  /** Ordering: two strings. Equality: operands that their tag and payload tell apart. */
  Plain = 8,
  /** Vectors, metamethods and errors. */
  Other = 16,
}

/** FORNPREP, beside `Taken` and `NotTaken`. */
export enum SeenRange {
  /** A start or step that is no 32-bit integer, or a limit beyond those. */
  Fraction = 4,
  StepUp = 8,
  StepDown = 16,
  /** A step other than 1 or -1. */
  Stride = 32,
  /** The lower of the start and the limit, going by the step, is below zero. */
  Negative = 64,
}

/** FORGPREP and FORGLOOP, beside `Taken` and `NotTaken`. */
export enum SeenIteration {
  Array = 4,
  Fields = 8,
  Hash = 16,
  Function = 32,
  /** An array part with nil before its last element. */
  Hole = 64,
  /** For FORGPREP. */
  Table = 128,
  /** For FORGLOOP: a value that is no table. */
  OtherValue = Table,
}

/** Arithmetic and `..`. Two numbers leave no mark, since that path has to be the cheapest. */
export enum SeenOperands {
  Vectors = 1,
  VectorAndNumber = 2,
  NumberAndVector = 4,
  Other = 8,
  /** The operand on the left had the metamethod. */
  LeftHandler = 16,
  /** The one on the right had it, with a number on the left; for `..`, with a string. */
  RightHandler = 32,
}

/** Reads and writes of tables, method lookup, and `#`. */
export enum SeenAccess {
  /** An index inside the array part. For `#`, a table. For a constant key, a property of a host's class. */
  Element = 1,
  /** A string key. For a constant key or `#`, a string receiver. */
  String = 2,
  /** Any other key. For a constant key, a vector receiver. */
  Hashed = 4,
  /** The slot held nil, or there was none. */
  Nil = 8,
  /** A write that had to make room for its key. */
  Growth = 16,
  /** A write of a collectable value. */
  Object = 32,
  /** A metamethod was called, or the receiver was of no type named here. */
  Other = 64,
  /** More shapes than `MAX_OBSERVATIONS`. For a computed key, a read through `__index` tables. */
  Many = 128,
}

export enum SeenCall {
  /** More targets than `MAX_OBSERVATIONS`. */
  Many = 1,
  /**
   * A value that is no function, unless it built a record with no table to read. For a fast call,
   * globals that are not safe.
   */
  Other = 2,
  /** A builtin's fast form that had to leave it to the ordinary call. */
  Declined = 4,
  /** For a call whose results are all taken, shifted left by their count. One may go unnoted. */
  Results = 8,
  /** It has come back to a frame that had left the host's stack: after a yield, or a deep recursion. */
  Resumed = 128,
}

/** This count of results stands for any more too. */
export const MANY_RESULTS = 3;
/** The same for a GETVARARGS that takes them all, which has a bit for each count. */
export const MANY_VARARGS = 7;

/** A NEWTABLE or DUPTABLE that is a call's only argument. Its records are among its observations. */
export enum SeenConstructor {
  Table = 1,
  /** More schemas than `MAX_OBSERVATIONS`. */
  Many = 2,
}

export enum SeenUpvalue {
  Copied = 1,
  Shared = 2,
}

/** Shapes or call targets that one instruction remembers. */
export const MAX_OBSERVATIONS = 8;
/** `__index` links that an instruction remembers the shapes of. */
export const MAX_OBSERVED_DEPTH = 7;

/** What an observation is of, when it is no shape on the way to a key. */
export enum Role {
  /** A shape that a write turned its parent into. */
  Transition = -1,
  /** Code that a CALL has called, or the schema of a record built. */
  Target = -2,
  /** The shape of a table's metatable, in which a metamethod was found. */
  Metatable = -3,
  /** The schema of a record that was the receiver. */
  Schema = -4,
  /** A record to copy, where one is begun in place of a table. */
  Template = -5,
  /** Code that was called as a metamethod. */
  Handler = -6,
  /** `Metatable`, for the other types. */
  RecordMetatable = -7,
  UserdataMetatable = -8,
  /** `Metatable`, for a function at the end of a chain of `__index` or `__newindex` values. */
  InheritedMetatable = -9,
  /** The shape of a table that passed an access by constant key on to a function. */
  Proxy = -10,
}
