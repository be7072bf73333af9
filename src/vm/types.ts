// The public types that the runtime itself works with. They refer to nothing internal, so that the
// package's declarations stay small.

/** What comes from a script, of whose type only the host can know. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Dynamic = any;

/** Source as text, or the contents of a file of source or of bytecode. */
export type Program = string | Uint8Array;

/** What one call from the host may take. `Infinity` is no limit. */
export interface CallLimits {
  /** Time spent running, in host functions too, but not time spent awaiting. */
  readonly timeMs?: number;
  /** Calls, turns of loops, and the work of long builtins. The count is the same in either tier. */
  readonly steps?: number;
}

/** A script or a module, as a resolver gives it. */
export interface ModuleSource {
  /** The file that errors give, and the `from` of the module's own requests. */
  readonly name: string;
  /** Tells modules apart: each runs once in an environment. By default the name. */
  readonly id?: string;
  /** It is read only if the module has to run, so it may be a getter. */
  readonly source: Program;
  /** It takes the place of the built-in library that was asked for, such as `@lune/task`. */
  readonly replacesBuiltIn?: boolean;
}

/**
 * Finds the module that the script named `from` has asked for, or gives undefined. A bare program has
 * the request as its name. For code from `loadstring`, `from` is empty, and `claimed` is the path in a
 * chunk name such as `"@path"`, which the script has chosen itself.
 */
export type ModuleResolver = (
  request: string,
  from: string,
  claimed?: string,
) => ModuleSource | Program | undefined;

/** A `ModuleResolver` that may answer with a promise, which a task or an asynchronous call then awaits. */
export type AsyncModuleResolver = (
  request: string,
  from: string,
  claimed?: string,
) => ReturnType<ModuleResolver> | PromiseLike<ReturnType<ModuleResolver>>;

/** The libraries of Lune that Node provides. */
export type LuneLibraryName = "fs" | "process" | "stdio" | "serde";

export type Method<Instance> = (self: Instance, ...args: Dynamic[]) => unknown;
/** Either operand may be the instance. */
type BinaryOperator = (left: Dynamic, right: Dynamic) => unknown;
type ArithmeticName = "add" | "sub" | "mul" | "div" | "idiv" | "mod" | "pow";
type BinaryName = ArithmeticName | "concat" | "eq" | "lt" | "le";
type OtherName = "unm" | "len" | "tostring" | "call" | "index" | "newindex" | "iter";

/** A property that functions compute. Without `set` it is read-only. */
export interface Accessor<Instance> {
  /** Gives its value. */
  get(self: Instance): unknown;
  /** Takes what a script assigns. */
  set?(self: Instance, value: Dynamic): void;
  /** A Luau type, such as `"number?"`. To assign anything else is an error in the script. */
  readonly type?: string;
}

/** A method whose arguments are checked. */
export interface TypedMethod<Instance> {
  /** A Luau function type without `self`, such as `"(amount: number) -> boolean"`. */
  readonly type: string;
  /** By default the instance's method of that name. */
  readonly call?: Method<Instance>;
}

/** One of the instance's own properties, with a type. */
export interface TypedProperty {
  /** Whether scripts may also assign to it. */
  readonly access: "read" | "write";
  /** A Luau type, such as `"number?"`. To assign anything else is an error in the script. */
  readonly type?: string;
}

/** `Forms` if the instance has a member of that name, or if the name is not known. */
type IfMember<Instance, Name, Forms> = string extends Name
  ? Forms
  : Name extends keyof Instance
    ? Forms
    : never;

/** What scripts may see of a class. `defineClass` infers the names, so that `tsc` can check them. */
export interface ClassDefinition<
  Instance,
  MethodName extends PropertyKey = string,
  PropertyName extends PropertyKey = string,
> {
  /** What `typeof` gives. By default the class's own name. */
  readonly name?: string;
  /** `true` stands for the instance's method of that name. */
  readonly methods?: {
    readonly [Name in MethodName]:
      | Method<Instance>
      | Required<TypedMethod<Instance>>
      | IfMember<Instance, Name, true | TypedMethod<Instance>>;
  };
  /** `"read"` and `"write"` stand for the instance's property of that name. */
  readonly properties?: {
    readonly [Name in PropertyName]:
      | Accessor<Instance>
      | IfMember<Instance, Name, "read" | "write" | TypedProperty>;
  };
  /** Metamethods, named without their underscores. */
  readonly operators?: Readonly<
    Partial<Record<BinaryName, BinaryOperator> & Record<OtherName, Method<Instance>>>
  >;
  /** In place of members: instances go in as what this gives or, with `true`, as a table of their own fields. */
  readonly byValue?: true | ((instance: Instance) => unknown);
  /** For `vm.save`: gives an instance as plain data, which may have handles and other instances in it. */
  readonly save?: (instance: Instance) => unknown;
  /** For `vm.restore`: gives the instance for what `save` gave. */
  readonly load?: (data: Dynamic) => Instance;
}

/** What `toJS` can make of a table. */
export type ContainerKind = "array" | "object" | "map";

/** What `toJS` makes of tables, whose keys otherwise decide. A table that cannot be that is a `TypeError`. */
export interface CopyOptions {
  /** For every table, lists too, of which no other option speaks. */
  readonly tables?: "object" | "map";
  /** For a table with no keys. By default `"array"`. */
  readonly empty?: ContainerKind;
  /** For a table whose keys are neither 1 to n nor all strings. By default `"map"`. */
  readonly mixed?: "object" | "map";
  /** For the tables at paths such as `"players"` and `"players.*.items"`. The path of the whole is `""`. */
  readonly at?: Readonly<Record<string, ContainerKind>>;
}

export type Class<Instance> = abstract new (...args: Dynamic[]) => Instance;

/** The highest rate that `startProfiling` takes. */
export const MAX_SAMPLES_PER_SECOND = 100_000;

/** The `Profiler.Profile` of the Chrome DevTools Protocol. Times are in microseconds. */
export interface CpuProfile {
  /** The call tree, root first. */
  readonly nodes: readonly CpuProfileNode[];
  /** When profiling began. */
  readonly startTime: number;
  /** When it ended. */
  readonly endTime: number;
  /** The node that is running from each sample until the next. */
  readonly samples: readonly number[];
  /** From the sample before, or from the start. */
  readonly timeDeltas: readonly number[];
}

/** A function at one place in the call tree of a profile. */
export interface CpuProfileNode {
  /** What `samples` and `children` know it by. */
  readonly id: number;
  /** Its name with its tier, its chunk as `url`, and its line counted from 0. */
  readonly callFrame: {
    readonly functionName: string;
    readonly scriptId: string;
    readonly url: string;
    readonly lineNumber: number;
    readonly columnNumber: number;
  };
  /** The sampling intervals that it has taken itself. */
  readonly hitCount: number;
  /** The same by line, counted from 1. */
  readonly positionTicks: readonly { readonly line: number; readonly ticks: number }[];
  /** The nodes that it has called. */
  readonly children: readonly number[];
}

/** How often the lines and functions of a VM's files have run since `startCoverage`. */
export interface CoverageReport {
  /** In the order in which they were loaded. A name is there once for each text that it has had. */
  readonly files: readonly FileCoverage[];
  /** The names of those that could not be counted, or not wholly, such as bytecode. */
  readonly skipped: readonly string[];
  /** `files` in the LCOV format. */
  readonly lcov: string;
}

/** The counts of one script or module. */
export interface FileCoverage {
  /** The name that it was loaded under. */
  readonly name: string;
  /** The lines that have code, in order and counted from 1. */
  readonly lines: readonly { readonly line: number; readonly count: number }[];
  /** The calls of each function. The first is the top level, `<main>`. */
  readonly functions: readonly {
    readonly name: string;
    readonly line: number;
    readonly count: number;
  }[];
}

/** What a reload has done. Variables, fields and functions go by their names, and the rest by its line. */
export interface ReloadResult {
  /** Functions whose source has changed, and constants that have taken a new value. */
  readonly replaced: readonly string[];
  /** What is new in this version, and has been run. */
  readonly added: readonly string[];
  /** Variables and fields that an edit would change, but which keep the data that they hold. */
  readonly kept: readonly string[];
  /** What the new version lacks, and functions that some closure still has the old code of. */
  readonly unmatched: readonly string[];
}
