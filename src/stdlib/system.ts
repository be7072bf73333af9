// What the libraries ask of the world outside. The file's name is the wasm import module's, and
// `vm/system.ts` is the other side.

/** Writes what `print` prints. */
export declare function write(bytes: usize, length: i32): void;

/** A whole number below 2⁵³ for `math.random` to start from. */
export declare function randomSeed(): f64;
