// Everything the compiler asks of its host. The file's name is the wasm import module's.

/** Throws a `CompileError`. Each code unit of the message is a byte. */
export declare function raise(
  isParsing: bool,
  message: string,
  line: i32,
  column: i32,
  isIncomplete: bool,
): void;

/** May throw, to end a long compilation. */
export declare function reportProgress(): void;

/** What follows `--!` in a comment before the first token. */
export declare function reportDirective(bytes: usize, length: i32): void;

/** The nearest double to a well-formed decimal numeral. */
export declare function parseDecimal(bytes: usize, length: i32): f64;

/** `base ^ exponent` correctly rounded, or NaN where that is not cheap to have. */
export declare function exactPower(base: f64, exponent: f64): f64;

/** Writes what an error message calls the character that `bytes` begin with. Returns the length. */
export declare function describeCharacter(bytes: usize, description: usize, room: i32): i32;
