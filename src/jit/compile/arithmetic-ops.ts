import { Op } from "../../decoder/index.ts";
import { Metamethod } from "../../abi/tags.ts";

type Operands = "registers" | "constant" | "constantFirst" | "unary";

/** The operation of each arithmetic opcode, and where its operands are. */
export const ARITHMETIC: Partial<Record<Op, readonly [Metamethod, Operands]>> = {
  [Op.Add]: [Metamethod.Add, "registers"],
  [Op.Subtract]: [Metamethod.Subtract, "registers"],
  [Op.Multiply]: [Metamethod.Multiply, "registers"],
  [Op.Divide]: [Metamethod.Divide, "registers"],
  [Op.FloorDivide]: [Metamethod.FloorDivide, "registers"],
  [Op.Modulo]: [Metamethod.Modulo, "registers"],
  [Op.Power]: [Metamethod.Power, "registers"],
  [Op.AddConstant]: [Metamethod.Add, "constant"],
  [Op.SubtractConstant]: [Metamethod.Subtract, "constant"],
  [Op.MultiplyConstant]: [Metamethod.Multiply, "constant"],
  [Op.DivideConstant]: [Metamethod.Divide, "constant"],
  [Op.FloorDivideConstant]: [Metamethod.FloorDivide, "constant"],
  [Op.ModuloConstant]: [Metamethod.Modulo, "constant"],
  [Op.PowerConstant]: [Metamethod.Power, "constant"],
  [Op.ConstantSubtract]: [Metamethod.Subtract, "constantFirst"],
  [Op.ConstantDivide]: [Metamethod.Divide, "constantFirst"],
  [Op.Negate]: [Metamethod.Negate, "unary"],
};
