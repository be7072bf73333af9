import { Op } from "../../../abi/op";
import { noteStoredGlobal } from "../bytecode/image";
import { Kind, ValueType } from "../kinds";
import { NONE } from "../support/list";
import { Text } from "../support/text";
import { hasType } from "../support/value";
import { Span } from "../syntax/span";
import {
  Expression,
  FieldAccess,
  GlobalReference,
  IndexAccess,
  LocalReference,
} from "../syntax/tree";
import { code, emitNamed, frame } from "./builder";
import { livesInExportTable, loadExportTable } from "./exports";
import { emitOperand } from "./expressions";
import { elementOperand } from "./reads";

export enum PlaceKind {
  Register,
  Upvalue,
  Global,
  Field,
  Element,
  Index,
}

/** The target of an assignment, with its table and key already evaluated. */
@unmanaged
export class Place {
  constructor(
    readonly kind: PlaceKind,
    readonly origin: Span,
    /** The register of the table, or `NONE` for a variable. */
    readonly table: i32,
    /** The register, the upvalue, the element or the key's register. */
    readonly operand: i32,
    /** Of a global or a field. */
    readonly name: Text | null,
  ) {}

  get isLocal(): bool {
    return this.kind == PlaceKind.Register;
  }
}

/** The caller frees the registers that this reserves. */
export function preparePlace(origin: Expression): Place {
  code.at(origin);
  if (origin.kind == Kind.Global) {
    return new Place(PlaceKind.Global, origin, NONE, NONE, (origin as GlobalReference).name);
  }
  if (origin.kind == Kind.Field) {
    const field = origin as FieldAccess;
    return fieldPlace(origin, emitOperand(field.object), field.name.text);
  }
  if (origin.kind == Kind.Index) {
    const index = origin as IndexAccess;
    return prepareIndexPlace(emitOperand(index.object), index.key);
  }
  const variable = (origin as LocalReference).variable;
  if (livesInExportTable(variable))
    return fieldPlace(origin, loadExportTable(origin, NONE), variable.name);
  if (variable.register != NONE)
    return new Place(PlaceKind.Register, origin, NONE, variable.register, null);
  return new Place(PlaceKind.Upvalue, origin, NONE, frame.upvalueOf(variable), null);
}

export function prepareIndexPlace(table: i32, key: Expression): Place {
  if (hasType(key.value, ValueType.String)) return fieldPlace(key, table, key.value as Text);
  const element = elementOperand(key.value);
  if (element != NONE) return new Place(PlaceKind.Element, key, table, element, null);
  return new Place(PlaceKind.Index, key, table, emitOperand(key), null);
}

function fieldPlace(origin: Span, table: i32, name: Text): Place {
  return new Place(PlaceKind.Field, origin, table, NONE, name);
}

export function emitLoad(place: Place, register: i32): void {
  emitAccess(place, register, false);
}

export function emitStore(place: Place, register: i32): void {
  emitAccess(place, register, true);
}

function emitAccess(place: Place, register: i32, isStore: bool): void {
  const table = place.table;
  const operand = place.operand;
  code.at(place.origin);
  switch (place.kind) {
    case PlaceKind.Register:
      return code.emit(Op.Move, isStore ? operand : register, isStore ? register : operand);
    case PlaceKind.Upvalue:
      return code.emit(isStore ? Op.SetUpvalue : Op.GetUpvalue, register, operand);
    case PlaceKind.Global:
      if (isStore) noteStoredGlobal(place.name!);
      return emitNamed(isStore ? Op.SetGlobal : Op.GetGlobal, register, 0, place.name!);
    case PlaceKind.Field:
      return emitNamed(isStore ? Op.SetField : Op.GetField, register, table, place.name!);
    case PlaceKind.Element:
      return code.emit(isStore ? Op.SetElement : Op.GetElement, register, table, operand);
    case PlaceKind.Index:
      return code.emit(isStore ? Op.SetTable : Op.GetTable, register, table, operand);
  }
}
