// Builds a chunk's protos in the heap. Nothing here reaches a safepoint, so nothing needs rooting.

import type { Address } from "../../bridge/core.ts";
import { POINTER_SIZE, type Heap } from "../../bridge/heap.ts";
import type { Chunk, Constant, Proto, RecordConstant, TemplateField } from "../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { TableFlag, Tag } from "../../abi/tags.ts";
import { loadCode } from "./load-code.ts";

/** What a chunk is loaded with. */
export interface ChunkSetting {
  /** The name as messages show it. */
  readonly chunkName: Uint8Array | string;
  readonly globals: Address;
  /** See `Proto.home`. */
  readonly home: Address;
  /** Whether an import that begins with this string can be resolved now, if the globals are safe. */
  isFixed(name: Address): boolean;
}

/** Returns the address of each proto. */
export function loadProtos(heap: Heap, chunk: Chunk, setting: ChunkSetting): Address[] {
  const loader = new Loader(heap, chunk, setting);
  for (const proto of chunk.protos) loader.protos.push(loader.loadProto(proto));
  return loader.protos;
}

class Loader {
  readonly protos: Address[] = [];
  readonly #heap: Heap;
  readonly #strings: Address[];
  readonly #chunkName: Address;
  readonly #setting: ChunkSetting;

  constructor(heap: Heap, chunk: Chunk, setting: ChunkSetting) {
    this.#heap = heap;
    this.#strings = chunk.strings.map((bytes) => heap.intern(bytes));
    this.#chunkName = heap.intern(setting.chunkName);
    this.#setting = setting;
  }

  loadProto(source: Proto): Address {
    const heap = this.#heap;
    const { code, constants, children } = source;
    const proto =
      heap.core.newInterpretedProto(code.length, constants.length, children.length) >>> 0;
    heap.set(Layout.Proto.count, proto, source.upvalueCount);
    heap.set(Layout.Proto.registerCount, proto, source.registerCount);
    heap.set(Layout.Proto.parameterCount, proto, source.parameterCount);
    heap.set(Layout.Proto.isVararg, proto, Number(source.isVararg));
    heap.set(Layout.Proto.lineDefined, proto, source.lineDefined);
    heap.set(Layout.Proto.chunkName, proto, this.#chunkName);
    heap.set(Layout.Proto.home, proto, this.#setting.home);
    if (source.name !== undefined) heap.set(Layout.Proto.name, proto, this.#strings[source.name]!);

    const firstConstant = heap.get(Layout.Proto.constants, proto);
    constants.forEach((constant, index) => this.#loadConstant(constant, firstConstant, index));
    loadCode(heap, source, heap.get(Layout.Proto.instructions, proto), firstConstant);

    const firstChild = heap.get(Layout.Proto.children, proto);
    children.forEach((child, index) => {
      heap.view.setUint32(firstChild + index * POINTER_SIZE, this.protos[child]!, true);
    });
    if (source.lines)
      new Int32Array(heap.bytes.buffer, heap.get(Layout.Proto.lines, proto)).set(source.lines);
    return proto;
  }

  #loadConstant(constant: Constant, constants: Address, index: number): void {
    const heap = this.#heap;
    const slot = constants + index * SIZE_OF.Value;
    switch (constant.kind) {
      case "nil":
        return;
      case "boolean":
        return heap.setValue(slot, constant.value ? Tag.True : Tag.False);
      case "number":
        return heap.setNumber(slot, constant.value);
      case "integer":
        return heap.setInteger(slot, constant.value);
      case "vector":
        return heap.setVector(slot, [constant.x, constant.y, constant.z]);
      case "string":
        return heap.setValue(slot, Tag.String, this.#strings[constant.string]!);
      case "import":
        return heap.copyValue(slot, this.#resolveImport(constant.path, constants));
      case "table":
        return heap.setValue(
          slot,
          Tag.Table,
          this.#buildTemplate(constant.fields, constants, slot),
        );
      case "closure": {
        const closure = heap.core.newUnfilledClosure(
          this.protos[constant.proto]!,
          this.#setting.globals,
        );
        return heap.setValue(slot, Tag.Function, closure);
      }
      case "record":
        return heap.setValue(slot, Tag.Table, this.#buildShapeTable(constant));
    }
  }

  /** No script sees this one. It is how a constant, which has to be a value, holds a schema. */
  #buildShapeTable({ name, isPositional, fields }: RecordConstant): Address {
    const { core } = this.#heap;
    const extend = (root: Address): Address =>
      fields.reduce((shape, key) => shape && core.extendedShape(shape, this.#strings[key]!), root);
    const shape = extend(core.recordRoot()) || extend(core.newRootShape());
    return core.newShapeTable(core.schemaOf(shape, this.#strings[name]!, Number(isPositional)));
  }

  /** Nil stands for an import that has to be looked up each time. */
  #resolveImport(path: readonly number[], constants: Address): Address {
    const heap = this.#heap;
    let table = this.#setting.globals;
    let value: Address = ADDRESS_OF.ABSENT;
    if (!(heap.get(Layout.Table.flags, table) & TableFlag.SafeEnvironment)) return value;
    if (!this.#setting.isFixed(heap.objectOf(constants + path[0]! * SIZE_OF.Value))) return value;
    for (const name of path) {
      value =
        table && heap.core.tryGetField(table, heap.objectOf(constants + name * SIZE_OF.Value));
      if (value === 0) return ADDRESS_OF.ABSENT;
      table = heap.tagOf(value) === Tag.Table ? heap.objectOf(value) : 0;
    }
    return value;
  }

  #buildTemplate(fields: readonly TemplateField[], constants: Address, scratch: Address): Address {
    const heap = this.#heap;
    const template = heap.core.newTable(0, fields.length);
    const constantAt = (index: number): Address => constants + index * SIZE_OF.Value;
    // Upstream adds every key before it sets any to nil, and gives zero to those not yet known.
    heap.setNumber(scratch, 0);
    for (const { key } of fields)
      heap.core.rawSetField(template, heap.objectOf(constantAt(key)), scratch);
    for (const { key, value } of fields) {
      if (value !== undefined)
        heap.core.rawSetField(template, heap.objectOf(constantAt(key)), constantAt(value));
    }
    return template;
  }
}
