import { compileModule } from "../generated/core-binary.ts";
import { CORE_FUNCTIONS, FIRST_CORE_SLOT, type CORE_SIGNATURES } from "../generated/layout.ts";

/** An address in a VM's memory. One that comes straight from wasm may be negative: `>>> 0` it. */
export type Address = number;

type Signatures = typeof CORE_SIGNATURES;
export type CoreFunctionName = keyof Signatures;

type HostType<Wasm> = Wasm extends "i64" ? bigint : Wasm extends "none" ? void : number;
type HostParameters<List> = { -readonly [index in keyof List]: HostType<List[index]> };

/** The exports of one instance of the core, as `src/core.ts` lists them. */
export type Core = {
  readonly [name in CoreFunctionName]: (
    ...parameters: Extract<HostParameters<Signatures[name]["parameters"]>, unknown[]>
  ) => HostType<Signatures[name]["result"]>;
} & { readonly memory: WebAssembly.Memory; readonly table: WebAssembly.Table };

type CoreParts = Pick<Core, "memory" | "table">;
type FunctionSource = (name: CoreFunctionName, index: number) => unknown;

class LazyCore {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
  readonly #functions: unknown[] = CORE_FUNCTIONS.map(() => undefined);
  readonly #source: FunctionSource;

  constructor({ memory, table }: CoreParts, source: FunctionSource) {
    this.memory = memory;
    this.table = table;
    this.#source = source;
  }

  static {
    // An object without a prototype is a dictionary to V8, so it takes its many getters in linear time.
    const getters: object = Object.create(null);
    CORE_FUNCTIONS.forEach((name, index) => {
      Object.defineProperty(getters, name, {
        get(this: LazyCore): unknown {
          return (this.#functions[index] ??= this.#source(name, index));
        },
      });
    });
    Object.setPrototypeOf(this.prototype, getters);
  }
}

/** A core that asks for each function when it is first used, since most VMs never use most. */
export function lazyCore(parts: CoreParts, source: FunctionSource): Core {
  return new LazyCore(parts, source) as unknown as Core;
}

let compiledCore: WebAssembly.Module | undefined;

/** The module is compiled once a process; each VM is an instance of it. */
export function instantiateCore(imports: WebAssembly.Imports): Core {
  compiledCore ??= compileModule();
  const parts = new WebAssembly.Instance(compiledCore, imports).exports as unknown as CoreParts;
  return lazyCore(parts, (_, index) => parts.table.get(FIRST_CORE_SLOT + index));
}

/** A host's own wasm modules throw objects of the same class. */
const coreExceptions = new WeakSet<object>();

/** For what has come out of a function of the core. Gives whether that is its own exception. */
export function recognizeCoreException(thrown: unknown): boolean {
  if (thrown instanceof WebAssembly.Exception) coreExceptions.add(thrown);
  return isCoreException(thrown);
}

/** Whether this is the core's own exception, which means that a Luau error is pending. */
export function isCoreException(thrown: unknown): boolean {
  return coreExceptions.has(thrown as object);
}
