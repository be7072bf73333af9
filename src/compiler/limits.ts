// Read by wasm code as well as by TypeScript. Past one of these limits a program is refused. All but the first three are upstream's.

export const MAX_SOURCE_BYTES = 32 * 1024 * 1024;

/** Checking takes up to 200 bytes for each, and a JavaScript heap that overflows ends the process. */
export const MAX_TOKENS = 8_000_000;

/**
 * Passes recurse over the tree. `MAX_NESTING` does not bound its height, since in `(a + b) + c`
 * the parser has left the parentheses before it learns how deep they lie.
 */
export const MAX_TREE_HEIGHT = 1500;

/** Blocks, expressions and types open at once. */
export const MAX_NESTING = 1000;

/** Members of one union or intersection. */
export const MAX_TYPE_MEMBERS = 1000;

/** Registers are named by one byte, and so is one more than the number of values in a list. */
export const MAX_REGISTERS = 255;

/** Leaves registers over for temporaries. */
export const MAX_LOCALS = 200;

export const MAX_UPVALUES = 200;

/** Per function. The narrowest operand that must reach every constant has 24 bits. */
export const MAX_CONSTANTS = 1 << 23;

/** Per function. NEWCLOSURE numbers them with a signed 16-bit operand. */
export const MAX_CHILDREN = 1 << 15;

/** In words. JUMPX has a signed 24-bit operand. */
export const MAX_JUMP_DISTANCE = 1 << 23;
