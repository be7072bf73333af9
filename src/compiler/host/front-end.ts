// The compiler proper is a wasm module (`../wasm`), since JavaScript is slow until V8 has watched it run
// for longer than most programs take to compile. This is the way in, and what the module imports.

import { ImageField } from "../../abi/bytecode.ts";
import { compileModule } from "../../generated/front-end-binary.ts";
import { type ByteString, toByteString } from "../byte-string.ts";
import { CompileError, FILE_START } from "../error.ts";
import { MAX_SOURCE_BYTES } from "../limits.ts";
import type { CompileOptions, Settings } from "../options.ts";
import { exactPower } from "./exact-power.ts";
import { pooledCopy } from "./pool.ts";
import { describeNonAscii } from "./lookalikes.ts";

type Address = number;

/** See `wasm/patch.ts`. */
export interface PatchExports {
  beginPatch(): Address;
  variableNode(start: number, variable: Address): Address;
  indexNode(object: Address, key: Address): Address;
  numberNode(start: number, number: number): Address;
  nameNode(start: number, variable: Address): Address;
  addStatement(statement: Address): void;
  addTarget(target: Address): void;
  addValue(value: Address): void;
  addAssignment(): void;
  addCallWith(call: Address, table: Address): void;
  addRecord(record: Address): void;
}

/** See `wasm/main.ts`. */
interface Exports extends PatchExports {
  readonly memory: WebAssembly.Memory;
  begin(sourceLength: number, hashSeed: number): Address;
  parse(isDeclarationFile: boolean): Address;
  takeNotes(main: Address): Address;
  allocate(size: number): Address;
  intern(bytes: Address, length: number): Address;
  setVectorConstructor(library: Address, name: Address): void;
  setVectorType(name: Address): void;
  addMutableGlobal(name: Address): void;
  setDebuggable(): void;
  generate(
    main: Address,
    optimization: number,
    debug: number,
    coverage: number,
    isNative: boolean,
    hasMutableLibraries: boolean,
    hasCounters: boolean,
  ): Address;
  listCounters(): Address;
  spellingOf(token: number): Address;
}

interface Parsed {
  readonly source: Uint8Array | string;
  readonly main: Address;
  readonly notes: Address;
}

/** A memory never shrinks, so an instance whose memory has outgrown this is dropped after use. */
const MAX_IDLE_BYTES = 16 * 1024 * 1024;
/** Before one of the module's own strings stands its size in bytes. */
const STRING_HEADER_BYTES = 4;
const LONGEST_UTF8_SEQUENCE = 4;

const encoder = new TextEncoder();
let compiledModule: WebAssembly.Module | undefined;
let idle: FrontEnd | undefined;

/** Lends an instance. `onProgress` may start another compilation, which then gets another. */
export function withFrontEnd<Result>(
  onProgress: (() => void) | undefined,
  use: (frontEnd: FrontEnd) => Result,
): Result {
  const frontEnd = idle ?? new FrontEnd();
  idle = undefined;
  frontEnd.onProgress = onProgress;
  try {
    return use(frontEnd);
  } finally {
    frontEnd.onProgress = undefined;
    if (frontEnd.memory.byteLength <= MAX_IDLE_BYTES) idle = frontEnd;
  }
}

/** An instance of the module. It holds one program at a time. */
export class FrontEnd {
  onProgress: (() => void) | undefined;
  /** What follows `--!` in the comments before the program's first token. */
  directives: ByteString[] = [];
  readonly #exports: Exports;
  #bytes = new Uint8Array(0);
  #parsed: Parsed | undefined;

  constructor() {
    compiledModule ??= compileModule();
    const instance = new WebAssembly.Instance(compiledModule, { host: this.#imports() });
    this.#exports = instance.exports as unknown as Exports;
  }

  /** Good until the next call into the module. */
  get memory(): ArrayBuffer {
    return this.#view().buffer;
  }

  /** Making a view takes as long as parsing a line, so one is kept until the memory grows. */
  #view(): Uint8Array<ArrayBuffer> {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.#exports.memory.buffer);
    return this.#bytes;
  }

  /**
   * Returns the top level, as a function.
   *
   * @throws {CompileError} at the first syntax error.
   */
  parse(source: Uint8Array | string, isDeclarationFile = false): Address {
    const bytes = sourceBytesOf(source);
    this.directives = [];
    this.#parsed = undefined;
    const address = this.#exports.begin(bytes.length, Math.random() * 2 ** 32);
    this.#view().set(bytes, address);
    return this.#exports.parse(isDeclarationFile);
  }

  /**
   * `parse`, which also gives the list of each function's notes (`wasm/notes.ts`). If these very bytes are the
   * program that it holds, and no code has been generated for it, they are not parsed again.
   */
  parseWithNotes(source: Uint8Array | string): Parsed {
    if (this.#parsed?.source === source) return this.#parsed;
    const main = this.parse(source);
    return (this.#parsed = { source, main, notes: this.#exports.takeNotes(main) });
  }

  get patching(): PatchExports {
    this.#parsed = undefined;
    return this.#exports;
  }

  /** Passes on the options that name things in the program. */
  setNames({ vectorConstructor, vectorType, mutableGlobals }: CompileOptions): void {
    const exports = this.#exports;
    if (typeof vectorConstructor === "string") {
      const dot = vectorConstructor.indexOf(".");
      const library = dot < 0 ? 0 : this.#intern(vectorConstructor.slice(0, dot));
      exports.setVectorConstructor(library, this.#intern(vectorConstructor.slice(dot + 1)));
    }
    if (typeof vectorType === "string") exports.setVectorType(this.#intern(vectorType));
    for (const name of mutableGlobals ?? []) exports.addMutableGlobal(this.#intern(name));
  }

  /** Returns the words of the program's image. */
  generate(main: Address, settings: Settings): Int32Array {
    this.#parsed = undefined;
    const { optimizationLevel, debugLevel, coverageLevel, isNativeModule } = settings;
    if (settings.isDebuggable) this.#exports.setDebuggable();
    const image = this.#exports.generate(
      main,
      optimizationLevel,
      debugLevel,
      coverageLevel,
      isNativeModule,
      settings.hasMutableLibraries,
      settings.hasCounters,
    );
    const { memory } = this;
    const size = new Int32Array(memory, image, ImageField.Size + 1)[ImageField.Size]!;
    return pooledCopy(new Int32Array(memory, image, size));
  }

  /** The list of the counters that `generate` has placed. */
  get counters(): Address {
    return this.#exports.listCounters();
  }

  spellingOf(tokenKind: number): string {
    return this.#stringAt(this.#exports.spellingOf(tokenKind));
  }

  textAt(bytes: Address, length: number): ByteString {
    return toByteString(new Uint8Array(this.memory, bytes, length));
  }

  #intern(name: string): Address {
    const bytes = encoder.encode(name);
    const address = this.#exports.allocate(bytes.length);
    this.#view().set(bytes, address);
    return this.#exports.intern(address, bytes.length);
  }

  #stringAt(address: Address): ByteString {
    const size = new DataView(this.memory).getUint32(address - STRING_HEADER_BYTES, true);
    const units = new Uint16Array(this.memory, address, size / Uint16Array.BYTES_PER_ELEMENT);
    return toByteString(new Uint8Array(units));
  }

  /** See `wasm/host.ts`. */
  #imports(): WebAssembly.ModuleImports {
    return {
      raise: (isParsing: number, message: Address, line: number, column: number, isCut: number) => {
        const phase = isParsing ? "parse" : "compile";
        const text = this.#stringAt(message);
        throw withoutStack(() => new CompileError(phase, text, { line, column }, isCut !== 0));
      },
      reportProgress: () => this.onProgress?.(),
      reportDirective: (bytes: Address, length: number) => {
        this.directives.push(this.textAt(bytes, length).trimEnd());
      },
      parseDecimal: (bytes: Address, length: number) => Number(this.textAt(bytes, length)),
      exactPower: (base: number, exponent: number) => exactPower(base, exponent) ?? NaN,
      describeCharacter: (bytes: Address, target: Address, room: number) => {
        const description = describeNonAscii(this.textAt(bytes, LONGEST_UTF8_SEQUENCE));
        return encoder.encodeInto(description, new Uint8Array(this.memory, target, room)).written;
      },
    };
  }
}

/** The parser's own frames say nothing of a syntax error, and noting them takes longer than parsing a line. */
function withoutStack(make: () => Error): Error {
  const limit = Reflect.get(Error, "stackTraceLimit");
  if (limit === undefined) return make();
  Reflect.set(Error, "stackTraceLimit", 0);
  try {
    return make();
  } finally {
    Reflect.set(Error, "stackTraceLimit", limit);
  }
}

/** @throws {CompileError} if it is too long. */
export function sourceBytesOf(source: Uint8Array | string): Uint8Array {
  // A string is never longer than its encoding, so one that is far too long is not encoded.
  const isEncodable = typeof source === "string" && source.length <= MAX_SOURCE_BYTES;
  const bytes = isEncodable ? encoder.encode(source) : source;
  if (typeof bytes !== "string" && bytes.length <= MAX_SOURCE_BYTES) return bytes;
  const message = `Exceeded source size limit of ${MAX_SOURCE_BYTES} bytes`;
  throw new CompileError("parse", message, FILE_START);
}
