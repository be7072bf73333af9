import { ConstantTag, ImageField } from "../abi/bytecode.ts";
import type { Constant, DebugNames, Proto, TemplateField } from "./chunk.ts";
import { unpackImport, WORD_BYTES } from "./format.ts";

/** See `ImageField`. Each proto has buffers of its own, so that sending it copies no more than it. */
export function readImageProto(words: Int32Array, start: number): Proto {
  return new ImageReader(words, start + 1).proto();
}

/** The index of each proto's first word. */
export function findImageProtos(words: Int32Array): number[] {
  const starts: number[] = [];
  for (
    let start = ImageField.Protos + 1;
    starts.length < words[ImageField.Protos]!;
    start += words[start]!
  )
    starts.push(start);
  return starts;
}

class ImageReader {
  readonly #words: Int32Array;
  readonly #view: DataView;
  #next: number;

  constructor(words: Int32Array, next: number) {
    this.#next = next;
    this.#words = words;
    this.#view = new DataView(words.buffer, words.byteOffset);
  }

  list<Item>(readItem: () => Item, count = this.#word()): Item[] {
    const items: Item[] = [];
    for (let left = count; left > 0; left--) items.push(readItem());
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
    const constantCount = this.#word();
    const childCount = this.#word();
    const code = new Uint32Array(this.#block().buffer);
    const lines = this.#block();
    const constants = this.list(() => this.#constant(), constantCount);
    const children = this.list(() => this.#word(), childCount);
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
