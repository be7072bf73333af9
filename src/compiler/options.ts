export type Level = 0 | 1 | 2;

export interface CompileOptions {
  /**
   * 0 does not optimise. 1, the default, folds constants and uses imports, fast calls and shared
   * closures. 2 also inlines, unrolls and folds builtin calls, which shows in stack traces.
   */
  readonly optimizationLevel?: Level;
  /** 0 keeps no names or lines; 1, the default, lines and function names; 2 variable names too. */
  readonly debugLevel?: Level;
  /** For a debugger to change any variable and step into any call: none is folded, copied or inlined. */
  readonly isDebuggable?: boolean;
  /** 1 puts a COVERAGE instruction before each statement, and 2 before each expression too. */
  readonly coverageLevel?: Level;
  /** Puts in just the COVERAGE instructions that a report needs, which `countersIn` explains. */
  readonly hasCounters?: boolean;
  /** Other programs may assign to this one's globals, so level 2 folds no call or constant of the libraries. */
  readonly hasMutableLibraries?: boolean;
  /** A function that does what `vector.create` does, as `"name"` or `"library.name"`. */
  readonly vectorConstructor?: string;
  /** A type name that means `vector`. */
  readonly vectorType?: string;
  /** Globals that, like `_G`, hold tables whose fields change, and so must be read each time. */
  readonly mutableGlobals?: readonly string[];
  /** Called every few hundred tokens and statements. It may throw, to end a long compilation. */
  readonly onProgress?: () => void;
}

/** The levels in force for one program. A `@native` function raises the first to 2 afterwards. */
export interface Settings {
  readonly optimizationLevel: Level;
  readonly debugLevel: Level;
  readonly coverageLevel: Level;
  readonly isNativeModule: boolean;
  readonly isDebuggable: boolean;
  readonly hasCounters: boolean;
  readonly hasMutableLibraries: boolean;
}

/** A program's own `--!` directives overrule the caller's level. */
export function resolveSettings(options: CompileOptions, directives: readonly string[]): Settings {
  let optimizationLevel = readLevel(options, "optimizationLevel", 1);
  for (const directive of directives) {
    if (directive === "native") optimizationLevel = 2;
    if (directive.startsWith("optimize ")) {
      const requested = parseInt(directive.slice("optimize ".length), 10);
      optimizationLevel = requested >= 2 ? 2 : requested === 1 ? 1 : 0;
    }
  }
  return {
    optimizationLevel,
    debugLevel: readLevel(options, "debugLevel", 1),
    coverageLevel: readLevel(options, "coverageLevel", 0),
    isNativeModule: directives.includes("native"),
    isDebuggable: options.isDebuggable === true,
    hasCounters: options.hasCounters ?? false,
    hasMutableLibraries: options.hasMutableLibraries ?? false,
  };
}

function readLevel(
  options: CompileOptions,
  name: "optimizationLevel" | "debugLevel" | "coverageLevel",
  fallback: Level,
): Level {
  const level = options[name] ?? fallback;
  if (level === 0 || level === 1 || level === 2) return level;
  throw new RangeError(`${name} must be the number 0, 1 or 2, not ${JSON.stringify(level)}`);
}
