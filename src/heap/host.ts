// Everything the core asks of its host. The file's name is the wasm import module's.

/** A slice of fuel is spent. The host may install compiled code, or ask to abort or pause. */
export declare function refuel(): void;

/** While `vm.isTimed`. The host may ask to abort or pause, and does nothing else. */
export declare function checkTime(): void;

/** Bits that no script can predict. */
export declare function randomKey(): u32;

/**
 * For a profiler, while `vm.isProfiled`. `detail` is the slot of the function at a `Site.Call`, and at
 * `Site.LongWork` the steps that the work is worth.
 */
export declare function reportSite(site: i32, detail: usize): void;

/** For a debugger. Returns the form that the top frame's instruction has under its trap. */
export declare function reportTrap(): i32;

/** For a debugger, while `vm.isDebugged`: the pending error has come to the driver of the frames above `floor`. */
export declare function reportError(floor: i32): void;

/** A proto's heat ran out, at the back edge `loop` or, when that is zero, on a call. */
export declare function reportHeat(proto: usize, loop: usize): void;

/** Compiled code left through a guard that failed. Returns whether that code has been replaced. */
export declare function reportExit(unit: i32, exit: i32): bool;

// Around each stretch of the collector's work.
export declare function beginCollectorStep(): void;
export declare function endCollectorStep(hasEndedCycle: bool): void;

/** The memory has grown, which has emptied the host's views of it. */
export declare function reportGrowth(): void;

export declare function releaseProto(proto: usize): void;

/** Marking is over: the host may drop what it keeps for its userdata and functions that are dead. */
export declare function releaseHostObjects(): void;

/** What the host asked for has failed. The error is pending, and the frames are still there. */
export declare function reportFailure(): void;

/** A thread that the `task` library resumed has failed, with the pending error. */
export declare function reportTaskFailure(thread: usize): void;

/** Goes on with the host function that parked its task; returns what a builtin returns. */
export declare function continueFunction(id: i32): i32;

/** Runs a host function on the current builtin frame, with its arguments; returns what a builtin returns. */
export declare function callFunction(id: i32, base: usize, count: i32): i32;

/** The heap verifier found `problem`, a string, in the object at `address`. */
export declare function reportCorruption(problem: usize, length: i32, address: usize): void;

/** Not even the reserve has room for the collector's own lists. The host ends the VM. */
export declare function reportExhaustion(): void;

/** For tests, while `vm.isRationed`. */
export declare function permitAllocation(): bool;
