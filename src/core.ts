// The entry of the wasm core: everything that the host and compiled code may call or address. The
// build turns this list into `generated/layout.ts`.

// Addresses.
export { SIZE_CLASSES } from "./heap/gc/allocator";
export { EMPTY_HASH } from "./heap/objects/hash-part";
export { OPCODES_BY_FORM, OPERAND_KINDS } from "./heap/objects/instruction";
export { TYPE_METATABLES } from "./heap/objects/metatables";
export { NAMES } from "./heap/objects/names";
export { FIXED_SHAPES } from "./heap/objects/shape";
export { pendingError, vm } from "./heap/state";
export { BYTE_STRINGS } from "./heap/objects/string";
export { ABSENT } from "./heap/objects/value";
export { HOST_TEXT, HOST_VALUE } from "./interp/embedding";
export { FAST_CALLS } from "./interp/instructions/fast-calls";

// For the host.
export { heapBytes } from "./heap/gc/allocator";
export { setHostShare, setMemoryBudget } from "./heap/gc/budget";
export { consultHost, lookAtClock } from "./heap/clock";
export {
  collectAhead,
  collectFully,
  collectIfDue,
  hasWorkAhead,
  scheduleCollector,
} from "./heap/gc/collector";
export { releaseSpan, takeSpan } from "./heap/gc/pages";
export { raiseOutOfMemory } from "./heap/errors";
export { setTypeMetatable, typeName } from "./heap/objects/metatables";
export { findRecordField, schemaOf } from "./heap/objects/record";
export { buildLayout, rootShape, searchFieldOffset } from "./heap/objects/shape";
export { rawSet, rawSetField } from "./heap/objects/table-growth";
export {
  findField,
  inlineFieldsFor,
  newTable,
  newTableOfShape,
  setFrozen,
  setMetatable,
} from "./heap/objects/table";
export { numberToString } from "./heap/text";
export { resetThread } from "./heap/objects/thread";
export { nextEntry, tryPositionAfter } from "./heap/objects/traversal";
export { newBuffer, newInlineUserdata, newUserdata } from "./heap/objects/userdata";
export { coerceToNumber } from "./interp/instructions/arithmetic";
export { resumeThread } from "./interp/coroutines";
export { exchangeCode } from "./interp/coverage";
export { exerciseInterpreter } from "./interp/interpreter";
export {
  initialize,
  internReserved,
  interpreterEntry,
  newCoroutine,
  newHostFunction,
  newUnfilledClosure,
  pushSlot,
  raiseRuntimeError,
  reserveBytes,
} from "./interp/embedding";
export { runForHost } from "./interp/host-calls";
export { chargeSteps, limitSlice } from "./interp/interrupt";
export { isFixedName, loadImage } from "./interp/loading";
export { chunkNameOf } from "./interp/loading/chunk-name";
export { canPark, park, parkAround, taskToAwaitIn } from "./interp/parking";
export { checkNumber, checkString, checkTag, wrongType } from "./stdlib/api";
export { beginIndex, endIndex } from "./stdlib/callbacks";
export { frameLine, threadTraceback } from "./stdlib/debug";
export {
  currentGlobals,
  makeUnsafe,
  newGlobals,
  newHostThread,
  openSharedGlobals,
} from "./stdlib/base/globals";
export { openWarn } from "./stdlib/base/warn";
export { decodeJson, encodeJson, isFormatJson, openSerde } from "./stdlib/json/serde";
export { freezeLibraries, openLibraries } from "./stdlib/libraries";
export { isInTaskWait, openTask, tryCancel } from "./stdlib/task/task";
export {
  awaitInTask,
  beginTick,
  blockTask,
  canAwaitInTask,
  nextTask,
  postponeTask,
  runTask,
  spawnTask,
  takeTask,
  ticketOfNextTask,
  timeToNextTask,
  unblockTasks,
  useRealTime,
} from "./stdlib/task/ticks";
export { seedRandom } from "./stdlib/math/random";

// For copying a VM, and for linking shared code into it.
export { endOfGap, startOfGap } from "./heap/gc/image";
export { releaseNewPages } from "./heap/gc/pages";
export { extendedShape, frozenShape, rehashedShape } from "./heap/objects/shape";
export { intern, internShort } from "./heap/objects/string";
export { addObservation, keepForCode } from "./interp/linking";

// For reloading, and for other tools.
export { endCensus, followMovedClosures, takeCensus } from "./heap/gc/census";
export {
  cloneClosure,
  newClosedCell,
  noteReference,
  overwriteClosure,
  targetOf,
} from "./interp/reloading";

// For saves: see `stdlib/saving/graph.ts`.
export {
  addExternal,
  beginRestore,
  restoreGraph,
  restoreInto,
  saveState,
} from "./stdlib/saving/graph";
export { faultOfSave, openInput } from "./stdlib/saving/input";
export { releaseSaveLists, SAVE_LISTS } from "./stdlib/saving/lists";
export { markForSave, numberInSave } from "./stdlib/saving/numbering";
export { beginSave, saveContents, saveObject } from "./stdlib/saving/write-values";

// For compiled code, and some for the host too.
export { tryGetField } from "./interp/indexing";
export {
  mathCosh,
  mathExp,
  mathFmod,
  mathFrexp,
  mathLdexp,
  mathLog,
  mathLog2,
  mathLog10,
  mathLogInBase,
  mathSinh,
  mathTanh,
} from "./stdlib/math/kernels";
export { mathAcos, mathAsin, mathAtan, mathAtan2 } from "./stdlib/math/inverse-trigonometry";
export { mathTan, sineAndCosine } from "./stdlib/math/trigonometry";
export { allocateSlowly } from "./heap/gc/allocator";
export { closeCells, openCell } from "./heap/objects/closure";
export { shade } from "./heap/gc/marking";
export { byteString, compareStrings } from "./heap/objects/string";
export { copyTable, findNumber, findSlot, tableLength } from "./heap/objects/table";
export { growFields, reserveArray } from "./heap/objects/table-growth";
export { findObjectKey } from "./heap/objects/hash-part";
export { findHinted } from "./interp/instructions/field-caches";
export { componentNamed } from "./interp/instructions/field-reads";
export { logarithmOfBase, power, powerFromLogarithm } from "./heap/numbers/power";
export { callThroughMetamethod, enterCompiledSlowly, unwindForCall } from "./interp/calls";
export { LEAVE } from "./interp/instructions/operands";
export { rejectResult } from "./interp/metamethod-calls";
export { compare } from "./interp/instructions/comparison";
export {
  copyValues,
  interruptCompiledLoop,
  isHostStackDeeperThan,
  leaveCompiledCode,
  makeRoomForLoop,
  moveResults,
  padArguments,
  padResults,
  SCRATCH_VALUES,
  shadeValue,
} from "./interp/compiled-code";
export { resumeInInterpreter, resumeSlowly } from "./interp/resumption";
export { tryGetFieldAt, trySetFieldAt } from "./interp/generic-access";
export { invalidateFrames, leaveAfterCall, leaveAt } from "./interp/invalidation";
export { tryGetIndexed, tryRoute, trySetField, trySetIndexed } from "./interp/indexing";
export { coerceRange } from "./interp/instructions/loops";
export { templateFor } from "./interp/instructions/records";
export { tryJoin } from "./interp/instructions/sequences";
export { runSlowly } from "./interp/slow-paths";
export { substring } from "./stdlib/string/string";
export { rawSetElement } from "./heap/objects/table-growth";
export { noiseAt } from "./stdlib/math/noise";
