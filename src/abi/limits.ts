// Read by TypeScript as well as by the wasm core: keep this file to constants.

/** Frames on one thread, the empty bottom one included. Upstream's limit, which scripts can see. */
export const MAX_CALL_DEPTH = 20000;
/** The same while a stack overflow is being handled, so that an `xpcall` handler can run. */
export const MAX_CALL_DEPTH_IN_HANDLER = 22500;

/** Metamethods, callbacks and resumes inside one another. Upstream's limit, which scripts can see. */
export const MAX_NESTING = 200;
export const MAX_NESTING_IN_HANDLER = 225;

/** Luau frames that may lie on the host stack before it is unwound. The host's is about 1 MB. */
export const NATIVE_DEPTH = 320;
/** What a new driver gets when its callers have used `NATIVE_DEPTH` up: itself and one callee. */
export const MIN_NATIVE_DEPTH = 2;
/** Calls that the JIT inlines inside one another. */
export const MAX_INLINE_DEPTH = 4;

/** Stack slots that one compiled function may use, the frames it inlines included. */
export const MAX_COMPILED_FRAME_SLOTS = 1024;
/** Values that a builtin may push without asking for room. */
export const BUILTIN_STACK_SLOTS = 8;
/** Values that one builtin may take or return. */
export const MAX_BUILTIN_VALUES = 8000;
export const MAX_STACK_SLOTS = 1 << 26;

export const MAX_STRING_LENGTH = 1 << 30;
export const MAX_BUFFER_LENGTH = 1 << 30;
/** Entries in a table's array part, and in its hash part, as a power of two. */
export const MAX_TABLE_BITS = 26;

/** Fields in a shape. A table with more is taken for a map. */
export const MAX_SHAPE_FIELDS = 128;
/** The roots for hash parts of 0, 1, 2, 4 and so on to `MAX_SHAPE_FIELDS` nodes; then records' root; then the dictionary. */
export const FIXED_SHAPE_COUNT = 11;
/** Shapes that extend one shape. They are searched in turn, so the list must stay short. */
export const MAX_SHAPE_CHILDREN = 1024;
/** Fields stored in the table's own cell when it is created. */
export const MAX_INLINE_FIELDS = 14;

/** Links in an `__index` or `__newindex` chain before it is taken for a loop. */
export const MAX_METAMETHOD_CHAIN = 100;

/** Calls and back edges between two visits to the host. */
export const FUEL_PER_SLICE = 20000;
/** The fuel's top bits, which ask for an interrupt and are no part of the count. */
export const FUEL_REQUEST_BITS = 2;
/** Steps that compiled code may take without a look at the fuel. See `jit/compile/translate/builder/steps.ts`. */
export const MAX_UNCHECKED_STEPS = 64;

/** Every cell's size and address is a multiple of this. */
export const GRANULE = 16;
/** More than there are size classes. */
export const SIZE_CLASS_LIMIT = 48;
/** Two colours take turns at meaning "marked", and each is one of these bits of a header. */
export const COLOR_BITS = 2;
/** Up to this size, a cell's size class is its size in granules. */
export const MAX_EXACT_CELL_SIZE = 256;

/** Up to this length, the host copies a string into the core by a loop, which beats a call of the encoder. */
export const MAX_SHORT_TEXT = 128;

/** Values that compiled code can pass to the core by address: a fast call's result and arguments. */
export const SCRATCH_VALUE_COUNT = 9;
