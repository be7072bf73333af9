// What the libraries ask of the world outside. The file's name is the wasm import module's, and
// `vm/system.ts` is the other side.

/** Writes what `print` prints. */
export declare function write(bytes: usize, length: i32): void;

/** Writes what one `warn` says. */
export declare function writeWarning(bytes: usize, length: i32): void;

/** Seconds from an arbitrary start, for measuring intervals. */
export declare function clock(): f64;

/** Seconds since 1970 began. */
export declare function now(): f64;

/** Seconds by which the local zone is ahead of UTC at `time`. */
export declare function zoneOffset(time: f64): i32;

export declare function isDaylightSaving(time: f64): bool;

/** Writes at most `capacity` bytes of the local zone's name, and returns how many. */
export declare function writeZoneName(time: f64, target: usize, capacity: i32): i32;
