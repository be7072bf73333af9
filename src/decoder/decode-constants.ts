import type { ByteReader } from "./byte-reader.ts";
import { type Constant, isPlainValue, type TemplateField } from "./chunk.ts";
import { readRecord } from "./decode-records.ts";
import { ConstantTag } from "../abi/bytecode.ts";
import { CLASSES_REFUSAL, NO_TEMPLATE_VALUE, unpackImport } from "./format.ts";
import { type PartialChunk, readProtoIndex, readStringIndex } from "./references.ts";

/** A constant may refer only to those before it, so a loader can build them in order. */
export function readConstants(reader: ByteReader, chunk: PartialChunk): Constant[] {
  return reader.list<Constant>("the constant count", (earlier) =>
    readConstant(reader, chunk, earlier),
  );
}

function readConstant(
  reader: ByteReader,
  chunk: PartialChunk,
  earlier: readonly Constant[],
): Constant {
  const tag: ConstantTag = reader.byte("a constant");
  switch (tag) {
    case ConstantTag.Nil:
      return { kind: "nil" };
    case ConstantTag.Boolean:
      return { kind: "boolean", value: reader.boolean("a boolean constant") };
    case ConstantTag.Number:
      return { kind: "number", value: reader.float64("a number constant") };
    case ConstantTag.Integer: {
      const isNegative = reader.boolean("an integer constant's sign");
      const magnitude = reader.varint64("an integer constant");
      return { kind: "integer", value: BigInt.asIntN(64, isNegative ? -magnitude : magnitude) };
    }
    case ConstantTag.Vector: {
      const component = (): number => reader.float32("a vector constant");
      const vector: Constant = { kind: "vector", x: component(), y: component(), z: component() };
      component(); // The fourth is for builds of Luau with wider vectors.
      return vector;
    }
    case ConstantTag.String: {
      const string = readStringIndex(reader, chunk, "a string constant");
      return { kind: "string", string: string ?? reader.fail("a string constant has no string") };
    }
    case ConstantTag.Import: {
      const path = unpackImport(reader.int32("an import"));
      if (path.length === 0) reader.fail("an import has no names");
      for (const name of path) checkString(reader, earlier, name, "an import's name");
      return { kind: "import", path };
    }
    case ConstantTag.Table:
    case ConstantTag.TableWithValues: {
      const hasValues = tag === ConstantTag.TableWithValues;
      const fields = reader.list("a template's field count", () =>
        readTemplateField(reader, earlier, hasValues),
      );
      return { kind: "table", fields };
    }
    case ConstantTag.Closure:
      return { kind: "closure", proto: readProtoIndex(reader, chunk, "a closure constant") };
    case ConstantTag.ClassShape:
      return reader.fail(`a class shape constant: ${CLASSES_REFUSAL}`);
    case ConstantTag.DoubleVector:
      return reader.fail("double-precision vector constants are not supported");
    default:
      if (tag === ConstantTag.Record && chunk.hasRecords) return readRecord(reader, chunk);
      return reader.fail(`unknown kind of constant ${tag}`);
  }
}

function readTemplateField(
  reader: ByteReader,
  earlier: readonly Constant[],
  hasValue: boolean,
): TemplateField {
  const key = reader.varint("a template's key");
  checkString(reader, earlier, key, "a template's key");
  const value = hasValue ? reader.int32("a template's value") : NO_TEMPLATE_VALUE;
  if (value === NO_TEMPLATE_VALUE) return { key, value: undefined };
  const constant = earlier[value];
  if (constant === undefined || !isPlainValue(constant)) {
    reader.fail(`a template's value, K${value}, is not an earlier constant with a plain value`);
  }
  return { key, value };
}

function checkString(
  reader: ByteReader,
  earlier: readonly Constant[],
  index: number,
  what: string,
): void {
  if (earlier[index]?.kind !== "string") {
    reader.fail(`${what}, K${index}, is not an earlier string constant`);
  }
}
