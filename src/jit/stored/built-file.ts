// The file of a built program: a wasm module with custom sections. `docs/built-programs.md` has the format.

import { digest, DIGEST_BYTES, isDigestOf } from "../../digest/index.ts";
import { RELEASE } from "../../generated/release.ts";
import type { JitMode } from "../tiering/options.ts";
import { concatenate, jsonPart, readJsonPart } from "./parts.ts";

export const BUILT_FORMAT_VERSION = 1;

export interface Manifest {
  readonly version: number;
  /** Tells its modules from those of any other program. */
  readonly id: string;
  readonly jit: JitMode;
  /** The script, and then the modules. */
  readonly modules: readonly ModuleListing[];
}

export interface ModuleListing {
  readonly name: string;
  /** Which of the chunks it is. Files with the same contents share one. */
  readonly chunk: number;
  /** How often compiling it reported progress, which a `require` is charged steps for. */
  readonly reports: number;
  /** The module that each of its requests leads to. */
  readonly requires: readonly (readonly [request: string, module: number])[];
}

export interface Contents {
  readonly manifest: Manifest;
  /** Of each chunk. */
  readonly bytecode: readonly Uint8Array[];
  /** For each chunk, what only the release that wrote it can read. */
  readonly code: readonly Uint8Array[];
}

const Section = {
  Manifest: "luau-jit.program",
  Bytecode: "luau-jit.bytecode",
  Code: "luau-jit.code",
  Checksum: "luau-jit.checksum",
  Release: "luau-jit.release",
} as const;

const CUSTOM_SECTION_ID = 0;
const MAGIC = [0x00, 0x61, 0x73, 0x6d];
const EMPTY_MODULE = Uint8Array.of(...MAGIC, 1, 0, 0, 0);

export function looksLikeWasm(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** `binary` is the module of the compiled code, if there is any. */
export function writeBuiltFile(
  { manifest, bytecode, code }: Contents,
  binary: Uint8Array = EMPTY_MODULE,
): Uint8Array<ArrayBuffer> {
  const checked = [
    binary,
    ...section(Section.Manifest, jsonPart(manifest)),
    ...bytecode.flatMap((bytes) => section(Section.Bytecode, bytes)),
    ...code.flatMap((bytes) => section(Section.Code, bytes)),
  ];
  return concatenate([
    ...checked,
    ...section(Section.Checksum, digest(...checked)),
    ...section(Section.Release, new TextEncoder().encode(RELEASE)),
  ]);
}

function section(name: string, contents: Uint8Array): Uint8Array[] {
  const named = [name.length, ...new TextEncoder().encode(name)];
  const size = [];
  for (let rest = named.length + contents.length; rest > 0; rest >>>= 7)
    size.push((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
  return [Uint8Array.of(CUSTOM_SECTION_ID, ...size, ...named), contents];
}

/** Whether the file is as it was written. A `WebAssembly.Module` no longer has the bytes to tell. */
export function hasSoundChecksum(file: Uint8Array): boolean {
  const [header] = section(Section.Checksum, new Uint8Array(DIGEST_BYTES));
  for (let start = file.length - header!.length - DIGEST_BYTES; start > 0; start--) {
    if (file[start] === header![0] && header!.every((byte, index) => file[start + index] === byte))
      return isDigestOf(file.subarray(start + header!.length), file.subarray(0, start));
  }
  return false;
}

export class BuiltFileError extends Error {
  override readonly name = "BuiltFileError";
}

/**
 * `staleness` says why this release cannot use the code, if it cannot.
 *
 * @throws {BuiltFileError}
 */
export function readBuiltFile(module: WebAssembly.Module): Contents & { staleness?: string } {
  const read = (name: string): Uint8Array[] =>
    WebAssembly.Module.customSections(module, name).map((buffer) => new Uint8Array(buffer));
  const manifest = readManifest(read(Section.Manifest)[0]);
  const bytecode = read(Section.Bytecode);
  if (!manifest.modules.every(({ chunk }) => bytecode[chunk]))
    throw new BuiltFileError("the built program is damaged: some of its bytecode is missing");

  const release = new TextDecoder().decode(read(Section.Release)[0]);
  const code = release === RELEASE ? read(Section.Code) : [];
  if (code.length === bytecode.length) return { manifest, bytecode, code };
  const staleness =
    release === RELEASE
      ? "some of it is missing"
      : `it was built by release ${release || "(unknown)"}, and this is ${RELEASE}`;
  return { manifest, bytecode, code: [], staleness };
}

function readManifest(bytes: Uint8Array | undefined): Manifest {
  if (!bytes) throw new BuiltFileError("the WebAssembly module is not a built Luau program");
  let manifest: Manifest;
  try {
    manifest = readJsonPart(bytes);
    if (manifest.version === BUILT_FORMAT_VERSION) checkManifest(manifest);
    else if (!Number.isInteger(manifest.version)) throw new TypeError("it has no version");
  } catch (cause) {
    throw new BuiltFileError("the built program is damaged: its manifest cannot be read", {
      cause,
    });
  }
  if (manifest.version === BUILT_FORMAT_VERSION) return manifest;
  throw new BuiltFileError(
    `the built program has format version ${manifest.version}, and this release reads only ${BUILT_FORMAT_VERSION}`,
  );
}

function checkManifest({ id, modules }: Manifest): void {
  const isSound = ({ name, reports, requires }: ModuleListing): boolean =>
    typeof name === "string" &&
    Number.isInteger(reports) &&
    requires.every(([request, module]) => typeof request === "string" && modules[module]);
  if (typeof id !== "string" || modules.length === 0 || !modules.every(isSound))
    throw new TypeError("a field is wrong");
}
