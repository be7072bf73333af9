// Read by TypeScript as well as by the wasm core: keep this file to enums and constants.
//
// The codes in a save's graph, which `docs/save-format.md` specifies. Their numbers never change.

/** The byte that begins a value. */
export enum Item {
  Nil = 0,
  False = 1,
  True = 2,
  Number = 3,
  /** A whole number from 0 to 2³² - 1. */
  Count = 4,
  Integer = 5,
  Vector = 6,
  /** The number of an object that has been introduced. Each item from `String` on introduces one. */
  Known = 7,
  /** In place of a key. */
  RemovedKey = 8,
  String = 9,
  Buffer = 10,
  Table = 11,
  ShapeTable = 12,
  Record = 13,
  Closure = 14,
  Cell = 15,
  Proxy = 16,
  Thread = 17,
  /** What `coroutine.wrap` has returned. */
  Wrapper = 18,
  /** What `string.gmatch` has returned. */
  Matcher = 19,
  /** The next of the objects that the save has only a description of. */
  External = 20,
  Layout = 21,
  Schema = 22,
}

/** Added to an item whose object has been given its sequence number, which follows. */
export const HAS_IDENTITY = 0x80;

export enum SavedTableFlag {
  Frozen = 1,
  Safe = 2,
}

export enum SavedStatus {
  Fresh = 0,
  Yielded = 1,
  Parked = 2,
  Finished = 3,
  Failed = 4,
}

export enum SavedThreadFlag {
  KeepsResults = 1,
  HasOverflowed = 2,
}

/** Whether a frame of `xpcall` is running its handler. */
export enum SavedHandler {
  None = 0,
  Running = 1,
  RunningOutOfMemory = 2,
}

export enum SavedJob {
  /** Ends a list of them. */
  None = 0,
  Defer = 1,
  Delay = 2,
  Wait = 3,
  Wake = 4,
}

// The rest is no part of the format, and only passes between the core and the host.

/** What the host can say of an object before it is saved. */
export enum SaveMark {
  External = 1,
  /** A thread that is to be written as if it had been cancelled. */
  Ended = 2,
}

/** What the core's reader leaves for the host to verify, of a frame's function. */
export enum FrameClaim {
  /** The frame is about to run the instruction. */
  Starts = -1,
  /** The instruction, or else the host function, is making a call. */
  Calls = -2,
  // Any other claim is a register, which a closure shares at that instruction.
}

/** Why the core has refused a graph. */
export enum SaveFault {
  None,
  End,
  Count,
  Item,
  Reference,
  Type,
  Layout,
  Schema,
  Table,
  Key,
  DuplicateKey,
  Function,
  Thread,
  Frame,
  BuiltinFrame,
  Cell,
  Task,
}

/** The core's lists, which it keeps while it writes or reads one graph. */
export enum SaveList {
  Bytes,
  /** By their numbers. The writer has each as two words: the object, and the number of the first to hold it. */
  Objects,
  Externals,
  /** The writer's threads that are parked. The reader's claims: a function's code, an instruction and a `FrameClaim`. */
  Notes,
  /** The reader's. */
  Roots,
  Pending,
  Scratch,
  Pages,
  Count,
}

/** In the list of objects, this bit of an address says that the graph has no contents for it. */
export const WITHOUT_CONTENTS = 1;
