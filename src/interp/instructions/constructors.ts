// NEWTABLE, DUPTABLE and NEWSHAPE.

import { SeenConstructor } from "../../abi/feedback";
import { Instruction } from "../../heap/objects/instruction";
import { newShapeTable } from "../../heap/objects/record";
import { copyTemplate, newTable } from "../../heap/objects/table";
import { Value } from "../../heap/objects/value";
import { safepoint } from "../interrupt";
import { at, enterSlowPath, note } from "./operands";
import { tryBeginRecord } from "./records";

export function createTable(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const target = at(base, pc.a);
  if (!beginsRecord(pc, target))
    target.setTable(newTable(pc.plus(1).operand, (1 << i32(pc.b)) >> 1));
  return safepoint(pc.plus(2));
}

export function createFromTemplate(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const target = at(base, pc.a);
  if (!beginsRecord(pc, target)) target.setTable(copyTemplate(pc.constant.table));
  return safepoint(pc.plus(1));
}

export function createShapeTable(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  at(base, pc.a).setTable(newShapeTable(pc.constant.shapeTable.schema));
  return safepoint(pc.plus(2));
}

/** @inline */
function beginsRecord(pc: Instruction, target: Value): bool {
  if (pc.c == 0) return false;
  if (target.plus(-1).isShapeTable && tryBeginRecord(pc, target)) return true;
  note(pc, SeenConstructor.Table);
  return false;
}
