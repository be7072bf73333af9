// Builds the protos of an image (see `ImageField`), which is trusted: the compiler wrote it, or the
// verifier has passed its chunk. Nothing here reaches a safepoint, so nothing needs rooting.

import { ConstantTag, ImageField } from "../abi/bytecode";
import { IMPORT_LENGTH_SHIFT } from "../abi/op";
import { copyBytes } from "../heap/bytes";
import { newProto, Proto } from "../heap/objects/closure";
import { newShapeTable, schemaOf } from "../heap/objects/record";
import { extendedShape, newRootShape, recordRoot, Shape } from "../heap/objects/shape";
import { intern, LuauString } from "../heap/objects/string";
import { findField, newTable, Table } from "../heap/objects/table";
import { rawSetField } from "../heap/objects/table-growth";
import { Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { enterInterpreter } from "./calls";
import { newUnfilledClosure } from "./embedding";
import { tryGetField } from "./indexing";
import { importName, widenCode, WORD_SIZE } from "./loading/widening";

/** One load's state. The language has no stack objects, and loads do not nest. */
@unmanaged
class Loader {
  /** The word that is read next. */
  next: usize;
  /** Arrays of the strings, and of the protos so far. */
  strings: usize;
  protos: usize;
  globals: Table;
  replaceable: Table;

  word(): i32 {
    return load<i32>(this.skip(1));
  }

  /** Steps over words, and returns their address. */
  @inline skip(count: i32): usize {
    const start = this.next;
    this.next = wordAddress(start, count);
    return start;
  }

  stringAt(index: i32): LuauString {
    return load<LuauString>(wordAddress(this.strings, index));
  }

  protoAt(index: i32): Proto {
    return load<Proto>(wordAddress(this.protos, index));
  }
}

const loader = changetype<Loader>(memory.data(offsetof<Loader>(), 4));

/** @inline */
function wordAddress(words: usize, index: i32): usize {
  return words + usize(index) * WORD_SIZE;
}

/** @inline */
function wordAt(words: usize, index: i32): i32 {
  return load<i32>(wordAddress(words, index));
}

/** Whether code may rely on what this string names, for as long as its globals are safe. */
export function isFixedName(name: LuauString, replaceable: Table): bool {
  return !findField(vm.libraries, name).isNil && findField(replaceable, name).isNil;
}

/** Overwrites parts of the image, and puts the address of each proto in the room after its end. */
export function loadImage(
  image: usize,
  chunkName: LuauString,
  globals: Table,
  home: Table | null,
  replaceable: Table,
): void {
  loader.globals = globals;
  loader.replaceable = replaceable;
  loader.protos = wordAddress(image, wordAt(image, ImageField.Size));
  loader.next = wordAddress(image, wordAt(image, ImageField.Strings));
  internStrings();

  loader.next = wordAddress(image, ImageField.Protos);
  const count = loader.word();
  for (let index = 0; index < count; index++) {
    store<Proto>(wordAddress(loader.protos, index), loadProto(chunkName, home));
  }
}

/** Each string takes the place of its length. */
function internStrings(): void {
  const count = loader.word();
  loader.strings = loader.skip(count);
  let bytes = loader.next;
  for (let index = 0; index < count; index++) {
    const length = wordAt(loader.strings, index);
    store<LuauString>(wordAddress(loader.strings, index), intern(bytes, length));
    bytes += usize(length);
  }
}

function loadProto(chunkName: LuauString, home: Table | null): Proto {
  const end = wordAddress(loader.next, wordAt(loader.next, 0));
  loader.skip(1);
  const registerCount = loader.word();
  const parameterCount = loader.word();
  const upvalueCount = loader.word();
  const isVararg = loader.word() != 0;
  loader.skip(1); // The flags are for the host.
  const lineDefined = loader.word();
  const name = loader.word();
  const constantCount = loader.word();
  const childCount = loader.word();
  const length = loader.word();

  const proto = newProto(enterInterpreter.index, length, constantCount, childCount);
  proto.count = u8(upvalueCount);
  proto.registerCount = registerCount;
  proto.parameterCount = parameterCount;
  proto.isVararg = isVararg;
  proto.lineDefined = lineDefined;
  proto.chunkName = chunkName;
  proto.home = home;
  if (name >= 0) proto.name = loader.stringAt(name);

  const code = loader.skip(length);
  const lineCount = loader.word();
  copyBytes(proto.lines, loader.skip(lineCount), usize(lineCount) * WORD_SIZE);
  for (let index = 0; index < constantCount; index++) {
    loadConstant(proto.constants.plus(index), proto.constants);
  }
  widenCode(code, length, proto.instructions, proto.constants);
  for (let index = 0; index < childCount; index++) {
    store<Proto>(wordAddress(proto.children, index), loader.protoAt(loader.word()));
  }
  // The hints, the locals and the upvalues' names are for the host too.
  loader.next = end;
  return proto;
}

function loadConstant(slot: Value, constants: Value): void {
  switch (loader.word()) {
    case ConstantTag.String:
      return slot.setString(loader.stringAt(loader.word()));
    case ConstantTag.Import:
      return resolveImport(slot, loader.word(), constants);
    case ConstantTag.Number:
      return slot.setNumber(load<f64>(loader.skip(2)));
    case ConstantTag.TableWithValues:
      return slot.setTable(buildTemplate(slot, constants));
    case ConstantTag.Closure:
      return slot.setObject(newUnfilledClosure(loader.protoAt(loader.word()), loader.globals));
    case ConstantTag.Boolean:
      return slot.setBoolean(loader.word() != 0);
    case ConstantTag.Integer:
      return slot.setInteger(load<i64>(loader.skip(2)));
    case ConstantTag.Vector: {
      const components = loader.skip(3);
      return slot.setVector(
        load<f32>(components),
        load<f32>(components, 4),
        load<f32>(components, 8),
      );
    }
    case ConstantTag.Record:
      return slot.setTable(buildShapeTable());
  }
}

/** Leaves nil for an import that has to be looked up each time. */
function resolveImport(slot: Value, path: u32, constants: Value): void {
  let table = loader.globals;
  const first = constants.plus(importName(path, 0)).string;
  if (!table.isSafeEnvironment || !isFixedName(first, loader.replaceable)) return;
  const last = i32(path >> IMPORT_LENGTH_SHIFT) - 1;
  for (let step = 0; ; step++) {
    const value = tryGetField(table, constants.plus(importName(path, step)).string);
    if (!value) return;
    if (step == last) return slot.set(value);
    if (!value.isTable) return;
    table = value.table;
  }
}

function buildTemplate(scratch: Value, constants: Value): Table {
  const count = loader.word();
  const fields = loader.skip(2 * count);
  const template = newTable(0, count);
  // Upstream adds every key before it sets any to nil, and gives zero to those not yet known.
  scratch.setNumber(0);
  for (let index = 0; index < count; index++) {
    rawSetField(template, constants.plus(wordAt(fields, 2 * index)).string, scratch);
  }
  for (let index = 0; index < count; index++) {
    const key = constants.plus(wordAt(fields, 2 * index)).string;
    const value = wordAt(fields, 2 * index + 1);
    if (value >= 0) rawSetField(template, key, constants.plus(value));
  }
  return template;
}

/** No script sees this one. It is how a constant, which has to be a value, holds a schema. */
function buildShapeTable(): Table {
  const name = loader.stringAt(loader.word());
  const isPositional = loader.word() != 0;
  const count = loader.word();
  const fields = loader.skip(count);
  let shape = shapeWith(fields, count, recordRoot());
  if (!shape) shape = shapeWith(fields, count, newRootShape());
  return newShapeTable(schemaOf(shape!, name, isPositional));
}

/** Null if a shape on the way has too many children already. */
function shapeWith(fields: usize, count: i32, root: Shape): Shape | null {
  let shape: Shape | null = root;
  for (let index = 0; shape && index < count; index++) {
    shape = extendedShape(shape, loader.stringAt(wordAt(fields, index)));
  }
  return shape;
}
