// Makes a `Chunk` of the words that `wasm/bytecode/output.ts` describes.

import {
  type Chunk,
  type Constant,
  ConstantTag,
  type DebugNames,
  type Proto,
  type TemplateField,
  TypesVersion,
  unpackImport,
} from "../../decoder/index.ts";

/** The last version before upstream's experimental ones, which add nothing that we use. */
const BYTECODE_VERSION = 9;
const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;

export function readChunk(memory: ArrayBuffer, address: number): Chunk {
  const reader = new ChunkReader(memory, address);
  const protos = reader.list(() => reader.proto());
  return {
    version: BYTECODE_VERSION,
    typesVersion: TypesVersion.UserdataNames,
    strings: reader.strings(),
    protos,
    main: protos.length - 1,
  };
}

class ChunkReader {
  readonly #memory: ArrayBuffer;
  readonly #words: Int32Array<ArrayBuffer>;
  readonly #view: DataView;
  #next = 0;

  constructor(memory: ArrayBuffer, address: number) {
    this.#memory = memory;
    this.#words = new Int32Array(memory, address);
    this.#view = new DataView(memory, address);
  }

  list<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.#word(); left > 0; left--) items.push(readItem());
    return items;
  }

  proto(): Proto {
    const registerCount = this.#word();
    const parameterCount = this.#word();
    const upvalueCount = this.#word();
    const isVararg = this.#word() !== 0;
    const flags = this.#word();
    const lineDefined = this.#word();
    const name = this.#optionalIndex();
    const code = new Uint32Array(this.#block().buffer);
    const lines = this.#block();
    const constants = this.list(() => this.#constant());
    const children = this.#numbers();
    const parameters = this.#numbers();
    return {
      registerCount,
      parameterCount,
      upvalueCount,
      isVararg,
      flags,
      code,
      constants,
      children,
      lineDefined,
      name,
      lines: lines.length > 0 ? lines : undefined,
      types: parameters.length > 0 ? { parameters, upvalues: [], locals: [] } : undefined,
      debug: this.#debugNames(),
    };
  }

  strings(): Uint8Array[] {
    const lengths = this.#numbers();
    const start = this.#word();
    // One copy and many views is much cheaper than a buffer for each string.
    const buffer = this.#memory.slice(
      start,
      lengths.reduce((end, length) => end + length, start),
    );
    let end = 0;
    return lengths.map((length) => new Uint8Array(buffer, (end += length) - length, length));
  }

  #word(): number {
    return this.#words[this.#next++]!;
  }

  #optionalIndex(): number | undefined {
    const index = this.#word();
    return index < 0 ? undefined : index;
  }

  #numbers(): number[] {
    return this.list(() => this.#word());
  }

  #block(): Int32Array<ArrayBuffer> {
    const length = this.#word();
    return this.#words.slice(this.#next, (this.#next += length));
  }

  /** Steps over words, and returns the offset of their bytes. */
  #skip(count: number): number {
    return ((this.#next += count) - count) * WORD_BYTES;
  }

  #constant(): Constant {
    const view = this.#view;
    switch (this.#word()) {
      case ConstantTag.String:
        return { kind: "string", string: this.#word() };
      case ConstantTag.Import:
        return { kind: "import", path: unpackImport(this.#word()) };
      case ConstantTag.Number:
        return { kind: "number", value: view.getFloat64(this.#skip(2), true) };
      case ConstantTag.TableWithValues:
        return { kind: "table", fields: this.list(() => this.#templateField()) };
      case ConstantTag.Closure:
        return { kind: "closure", proto: this.#word() };
      case ConstantTag.Boolean:
        return { kind: "boolean", value: this.#word() !== 0 };
      case ConstantTag.Integer:
        return { kind: "integer", value: view.getBigInt64(this.#skip(2), true) };
      case ConstantTag.Vector: {
        const component = (): number => view.getFloat32(this.#skip(1), true);
        return { kind: "vector", x: component(), y: component(), z: component() };
      }
      case ConstantTag.Record:
        return {
          kind: "record",
          name: this.#word(),
          isPositional: this.#word() !== 0,
          fields: this.#numbers(),
        };
      default:
        return { kind: "nil" };
    }
  }

  #templateField(): TemplateField {
    return { key: this.#word(), value: this.#optionalIndex() };
  }

  #debugNames(): DebugNames | undefined {
    const locals = this.list(() => ({
      name: this.#word(),
      register: this.#word(),
      startPc: this.#word(),
      endPc: this.#word(),
    }));
    const upvalues = this.#numbers();
    return locals.length > 0 || upvalues.length > 0 ? { locals, upvalues } : undefined;
  }
}
