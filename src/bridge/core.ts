import { CORE_BINARY } from "../generated/core-binary.ts";
import type { CORE_SIGNATURES } from "../generated/layout.ts";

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

let compiledCore: WebAssembly.Module | undefined;

/** The module is compiled once a process; each VM is an instance of it. */
export function instantiateCore(imports: WebAssembly.Imports): Core {
  compiledCore ??= new WebAssembly.Module(decodeBase64(CORE_BINARY));
  return new WebAssembly.Instance(compiledCore, imports).exports as unknown as Core;
}

/** Whether this is the core's own exception, which means that a Luau error is pending. */
export function isCoreException(thrown: unknown): boolean {
  return thrown instanceof WebAssembly.Exception;
}

function decodeBase64(encoded: string): Uint8Array<ArrayBuffer> {
  if (typeof Buffer !== "undefined") return Buffer.from(encoded, "base64");
  return Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
}
