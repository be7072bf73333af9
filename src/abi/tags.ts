// Read by TypeScript as well as by the wasm core: keep this file to enums and constants.

/**
 * The type of a value, and of the heap object behind it. The order is used: everything above
 * `False` is truthy, everything from `String` up is collectable, and `Record` follows `Table`. A
 * hash node has four bits for its key's tag.
 */
export enum Tag {
  Nil = 0,
  False = 1,
  True = 2,
  Number = 3,
  Integer = 4,
  Vector = 5,
  /** A hash key whose entry was removed and whose object may be gone. */
  DeadKey = 6,
  String = 7,
  Table = 8,
  Record = 9,
  Function = 10,
  Userdata = 11,
  Thread = 12,
  Buffer = 13,
  /** An upvalue that closures share. Only a closure's upvalue list holds one. */
  Cell = 14,
  // Heap objects that are never values.
  Proto = 16,
  Builtin = 17,
  Shape = 18,
}

/** How many tags a script's value can have. */
export const VALUE_TAG_COUNT = 14;

export enum Metamethod {
  Index,
  NewIndex,
  Mode,
  NameCall,
  Call,
  Iterate,
  Length,
  Equal,
  Add,
  Subtract,
  Multiply,
  Divide,
  FloorDivide,
  Modulo,
  Power,
  Negate,
  Less,
  LessEqual,
  Concat,
  Type,
  Metatable,
  ToString,
  Count,
}

export enum TableFlag {
  Frozen = 1,
  /** An environment whose builtins nobody can have replaced, so imports and fast calls hold. */
  SafeEnvironment = 2,
  /** A `ShapeTable`: calling it builds a record. */
  RecordShape = 4,
  /** Globals that other globals read through to. */
  HasHeirs = 8,
  /** A weak table in which the collector has noted slots, and must hear of entries that move. */
  HasSuspects = 16,
}

export enum RecordFlag {
  /** It stands in for the table in `Person { ... }`, and the call is still to come. */
  Unfinished = 1,
}

/** In place of a guard's number, for compiled code that leaves without having failed. */
export enum Departure {
  Plain = -1,
  /** It has just taken the step of a back edge, which may be the one that passes a limit. */
  AtBackEdge = -2,
}

/** Where a profiler gets to look at the running script. */
export enum Site {
  InterpretedLoop,
  CompiledLoop,
  /** Before the callee has its frame. */
  Call,
  /** In a builtin or an operator that has much to do, and may not have begun. */
  LongWork,
  Other,
}

export enum ShapeKind {
  /** No fields. There is one for each size of hash part that a constructor can ask for. */
  Root,
  /** The parent's fields and one more. */
  Field,
  /** The parent's fields, in the order that growing the array part leaves them in. */
  Rehashed,
  /** The parent's fields, in a table that cannot be written. */
  Frozen,
  /** The table keeps its keys in a hash part of its own. */
  Dictionary,
  /** A `Schema`: the parent's fields, in a record. */
  Schema,
}

/** A shape's answer when it has no such field. */
export const NO_FIELD = -1;

export enum ErrorKind {
  Runtime,
  Memory,
  /** An error while handling an error. */
  Handler,
}

/** What a builtin's frame does with an error from the call that it is making. */
export enum Protection {
  None,
  Catch,
  /** Catches it, after passing it through the handler in the frame's first slot. */
  Handle,
  /** That handler is running: see `interp/catching.ts`. */
  Handling,
  HandlingOutOfMemory,
  /**
   * On a frame of Luau code: the compiled code that is running it must not go on. No Luau call sets this
   * word, so the value is one that it is unlikely to hold by chance, which would only cost a little time.
   */
  Invalidated = 0xdead,
}

/** The slots after a frame's registers, while one of its instructions calls a metamethod. */
export enum MetamethodSlot {
  /** For a read by constant key: how far `vm.top` was above the base; or a table of the open results that lay from here on. */
  Top,
  /**
   * What else the instruction needs afterwards. NAMECALL: its receiver. GETIMPORT: the step. CONCAT: the
   * register that takes the result. A comparison: whether the result is to be negated.
   */
  Note,
  /** Its arguments follow, and its results replace it. */
  Callee,
}

/** What the `task` library is doing with a thread. */
export enum TaskState {
  None,
  /** `task.spawn` or a tick has resumed it. */
  Running,
  /** It is parked until a later tick, for its slice or a promise. */
  Held,
  /** It is an asynchronous call's, and parked until a tick: in `task.wait`, or for a module. */
  Asleep,
  /** It runs a module's top level. To wait, it parks the task that has required the module. */
  Loading,
}

/** The positions in the frame of a `require` that has gone beyond finding a loaded module. Saves have them. */
export enum RequireSlot {
  Request = 1,
  Stage,
  Load,
  /** The module's own, while it runs. */
  Thread,
}

/** Where a `require` has parked. Saves have these numbers. */
export enum RequireStage {
  Resolving,
  /** For a load that another has begun. */
  Waiting,
  Running,
}

export enum ThreadStatus {
  /** Has a function and has not started. */
  Fresh,
  Running,
  /** Waits for a coroutine that it resumed. */
  Resuming,
  Yielded,
  Finished,
  Failed,
  /** Waits for the host to wake its task: see `interp/parking.ts`. */
  Parked,
}

/** The elements of a host class's metatable: each is a table of host functions, by name. */
export enum HostMembers {
  Methods = 1,
  Getters,
  Setters,
}

/** What the host can ask for, given the values on top of the stack. */
export enum HostOperation {
  /** A function and its arguments. */
  Call,
  /** A receiver and a key. */
  Get,
  /** A receiver, a key and a value. */
  Set,
  /** Any values, which are also the results. It is a safepoint, as all of these are. */
  Keep,
}

/**
 * A function returns how many results it left, from its own stack slot up, or one of these. Whoever
 * gets `Unwound` or `Failed` returns it in turn, as far as the driver.
 */
export enum Status {
  /** The host stack is to be emptied. The Luau frames are intact and the driver goes on. */
  Unwound = -1,
  /** `vm.error` is on its way to a protected frame. */
  Failed = -2,
  /** The top frame is to go on in the interpreter. No call gives it. */
  Continue = -3,
  /** An interrupt's answer to a compiled loop that may go on. */
  Stay = -4,
}

/** Ids, beyond the `BuiltinId`s, of functions that the JIT knows but no instruction names. */
export enum Intrinsic {
  /** `pairs` and `ipairs` keep their iterator in upvalue 0. */
  Pairs = 200,
  Ipairs,
  /** `next`, and the iterator of `pairs`, which is another closure. */
  Next,
  IpairsNext,
  MathRandom,
  MathNoise,
  MathMap,
  BufferLength,
  TableRemove,
  ProtectedCall,
  Yield,
}

/** What a fast call returns in place of a result count when the ordinary call has to be made. */
export const DECLINED = -1;

/** In place of a back edge, for heat that has run out where a frame was resumed. */
export const AT_RESUMPTION = 1;

/** A hash node keeps its key's tag in the low bits of its link. */
export const KEY_TAG_BITS = 4;
export const KEY_TAG_MASK = (1 << KEY_TAG_BITS) - 1;

/** 1.5 × 2⁵². Adding it to a number below 2⁵¹ leaves the nearest integer in the sum's low bits. */
export const ROUNDING_BIAS = 6755399441055744.0;

/** The position that a table's traversal gives when no entry is left. */
export const TRAVERSAL_END = 0;

/** The hidden registers of a `for` loop of either kind. A generic loop's variables follow them. */
export const LOOP_CONTROL_REGISTERS = 3;
