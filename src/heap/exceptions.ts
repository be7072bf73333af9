// AssemblyScript has no `try`. The build replaces these two imports with wasm's own instructions.

/** Throws the core's one exception, which means that `vm.error` is set. */
export declare function throwException(): void;

/** Calls the function at `index` in the table; gives `Status.Failed` if it throws. */
export declare function tryCall(index: u32, first: usize, second: i32): i32;
