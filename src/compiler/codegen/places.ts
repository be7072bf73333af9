import { Op } from "../../decoder/index.ts";
import type { ByteString } from "../byte-string.ts";
import type { Assignable, Expression, Span } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { livesInExportTable, loadExportTable } from "./exports.ts";
import { emitOperand } from "./expressions.ts";
import { elementOperand } from "./reads.ts";

/** The target of an assignment, with its table and key already evaluated. */
export type Place = { readonly origin: Span } & (
  | { readonly kind: "register"; readonly register: number }
  | { readonly kind: "upvalue"; readonly upvalue: number }
  | { readonly kind: "global"; readonly name: string }
  | { readonly kind: "field"; readonly table: number; readonly name: ByteString }
  | { readonly kind: "element"; readonly table: number; readonly element: number }
  | { readonly kind: "index"; readonly table: number; readonly key: number }
);

/** The caller frees the registers that this reserves. */
export function preparePlace(builder: Builder, origin: Assignable): Place {
  const { frame } = builder;
  builder.at(origin);
  switch (origin.kind) {
    case "local": {
      const { variable } = origin;
      if (livesInExportTable(builder, variable)) {
        const table = loadExportTable(builder, origin);
        return { origin, kind: "field", table, name: variable.name };
      }
      const register = frame.registerOf(variable);
      if (register !== undefined) return { origin, kind: "register", register };
      return { origin, kind: "upvalue", upvalue: frame.upvalueOf(variable) };
    }
    case "global":
      return { origin, kind: "global", name: origin.name };
    case "field": {
      const table = emitOperand(builder, origin.object);
      return { origin, kind: "field", table, name: origin.name.text };
    }
    case "index":
      return prepareIndexPlace(builder, emitOperand(builder, origin.object), origin.key);
  }
}

export function prepareIndexPlace(builder: Builder, table: number, origin: Expression): Place {
  const key = builder.facts.valueOf(origin);
  if (typeof key === "string") return { origin, kind: "field", table, name: key };
  const element = elementOperand(key);
  if (element !== undefined) return { origin, kind: "element", table, element };
  return { origin, kind: "index", table, key: emitOperand(builder, origin) };
}

export function emitLoad(builder: Builder, place: Place, register: number): void {
  emitAccess(builder, place, register, false);
}

export function emitStore(builder: Builder, place: Place, register: number): void {
  emitAccess(builder, place, register, true);
}

function emitAccess(builder: Builder, place: Place, register: number, isStore: boolean): void {
  const { code } = builder;
  builder.at(place.origin);
  switch (place.kind) {
    case "register":
      if (isStore) return code.emit(Op.Move, place.register, register);
      return code.emit(Op.Move, register, place.register);
    case "upvalue":
      return code.emit(isStore ? Op.SetUpvalue : Op.GetUpvalue, register, place.upvalue);
    case "global":
      return builder.emitNamed(isStore ? Op.SetGlobal : Op.GetGlobal, register, 0, place.name);
    case "field":
      return builder.emitNamed(
        isStore ? Op.SetField : Op.GetField,
        register,
        place.table,
        place.name,
      );
    case "element":
      return code.emit(
        isStore ? Op.SetElement : Op.GetElement,
        register,
        place.table,
        place.element,
      );
    case "index":
      return code.emit(isStore ? Op.SetTable : Op.GetTable, register, place.table, place.key);
  }
}
