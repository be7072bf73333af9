import { BuiltinId } from "../abi/builtin-id.ts";
import { type Chunk, declaresRecords, type Proto, type RegisterRange } from "./chunk.ts";
import { describeConstant, describeFunction, describeName, describeType } from "./describe.ts";
import { TypesVersion } from "./format.ts";
import {
  AUX_FLAG,
  AUX_OPERAND_MASK,
  hashSize,
  type Instruction,
  jumpTarget,
  loopVariableCount,
  readInstructions,
  registerPair,
} from "./instruction.ts";
import { CaptureKind, Op, ProtectedCallKind, ProtoFlag } from "../abi/op.ts";
import { OPCODES, type Operand, operandsOf } from "./opcodes.ts";

const MNEMONIC_WIDTH = Math.max(...Object.values(OPCODES).map(({ mnemonic }) => mnemonic.length));
const OPERANDS_WIDTH = 16;
const COLUMN_WIDTH = 5;

const FLAG_NAMES: readonly (readonly [ProtoFlag, string])[] = [
  [ProtoFlag.NativeModule, "native module"],
  [ProtoFlag.NativeCold, "cold"],
  [ProtoFlag.NativeFunction, "native function"],
  [ProtoFlag.Inlinable, "inlinable"],
  [ProtoFlag.UsesExport, "uses export"],
];

/** One proto, while it is being listed. */
interface Listing {
  readonly chunk: Chunk;
  readonly proto: Proto;
  /** By pc. */
  readonly labels: ReadonlyMap<number, string>;
}

/** Lists a verified chunk. Whatever its strings hold, the text is safe to print on a terminal. */
export function disassemble(chunk: Chunk): string {
  const types =
    chunk.typesVersion === TypesVersion.None ? "" : `, type information ${chunk.typesVersion}`;
  const records = declaresRecords(chunk) ? ", with records" : "";
  const functions = chunk.protos.map((_, index) => listFunction(chunk, index).join("\n"));
  return [`bytecode version ${chunk.version}${types}${records}`, ...functions].join("\n\n") + "\n";
}

function listFunction(chunk: Chunk, index: number): string[] {
  const proto = chunk.protos[index]!;
  const instructions = readInstructions(proto.code);
  const targets = new Set(instructions.flatMap((instruction) => labelledTarget(instruction) ?? []));
  const labels = new Map([...targets].sort((a, b) => a - b).map((pc, rank) => [pc, `L${rank}`]));
  const listing: Listing = { chunk, proto, labels };
  return [
    `${describeFunction(chunk, index)}, line ${proto.lineDefined}`,
    ...listHeader(listing).map((line) => `  ${line}`),
    formatRow("pc", "line", "", "instruction"),
    ...instructions.map((instruction) => listInstruction(listing, instruction)),
  ];
}

function listHeader({ chunk, proto }: Listing): string[] {
  const { types, debug } = proto;
  const flags = FLAG_NAMES.filter(([flag]) => proto.flags & flag).map(([, name]) => name);
  const parameters = `${proto.parameterCount}${proto.isVararg ? " and varargs" : ""}`;
  const listOf = (title: string, items: readonly string[] = []): string[] =>
    items.length === 0 ? [] : [`${title}: ${items.join(", ")}`];
  return [
    `parameters ${parameters}, registers ${proto.registerCount}, upvalues ${proto.upvalueCount}`,
    ...listOf("flags", flags),
    ...listOf("parameter types", types?.parameters.map(describeType)),
    ...listOf("upvalue types", types?.upvalues.map(describeType)),
    ...listOf(
      "upvalue names",
      debug?.upvalues.map((name) => describeName(chunk, name)),
    ),
    ...(debug?.locals ?? []).map(
      (local) => `local ${describeName(chunk, local.name)}: ${formatRange(local)}`,
    ),
    ...(types?.locals ?? []).map(
      (local) => `type ${describeType(local.type)}: ${formatRange(local)}`,
    ),
    ...proto.constants.map((_, index) => `K${index} = ${describeConstant(chunk, proto, index)}`),
  ];
}

function formatRange({ register, startPc, endPc }: RegisterRange): string {
  return `R${register}, pc ${startPc} to ${endPc}`;
}

function labelledTarget(instruction: Instruction): number | undefined {
  // Nearly every LOADB just goes on to the next instruction.
  if (instruction.op === Op.LoadBoolean && instruction.c === 0) return undefined;
  return jumpTarget(instruction);
}

function listInstruction(listing: Listing, instruction: Instruction): string {
  const { op, pc } = instruction;
  const operands: string[] = [];
  const notes: string[] = [];
  for (const operand of operandsOf(op)) {
    const text = formatOperand(listing, instruction, operand);
    if (text !== "") operands.push(text);
    const note = noteOperand(listing, instruction, operand);
    if (note !== undefined) notes.push(note);
  }
  let text = `${OPCODES[op].mnemonic.padEnd(MNEMONIC_WIDTH)} ${operands.join(" ").padEnd(OPERANDS_WIDTH)}`;
  if (notes.length > 0) text += ` ; ${notes.join(", ")}`;
  const label = listing.labels.get(pc);
  return formatRow(`${pc}`, `${listing.proto.lines?.[pc] ?? "-"}`, label ? `${label}:` : "", text);
}

function formatRow(pc: string, line: string, label: string, text: string): string {
  const columns = [pc, line, label].map((column) => column.padStart(COLUMN_WIDTH));
  return `${columns.join(" ")} ${text}`.trimEnd();
}

/** Empty for an operand that would tell the reader nothing. */
function formatOperand({ labels }: Listing, instruction: Instruction, operand: Operand): string {
  const value = instruction[operand.field];
  const negation = value & AUX_FLAG ? " not" : "";
  switch (operand.role) {
    case "register":
      return `R${value}`;
    case "registerPair":
      return `R${registerPair(value).join(" R")}`;
    case "constant":
      return `K${value}`;
    case "negatableConstant":
      return `K${value & AUX_OPERAND_MASK}${negation}`;
    case "negatableImmediate":
      return `${instruction.op === Op.JumpIfNil ? "nil" : (value & AUX_OPERAND_MASK) !== 0}${negation}`;
    case "upvalue":
      return `U${value}`;
    case "child":
      return `P${value}`;
    case "captured":
      return `${instruction.a === CaptureKind.Upvalue ? "U" : "R"}${value}`;
    case "jump":
    case "skip": {
      const target = labelledTarget(instruction);
      return target === undefined ? "" : labels.get(target)!;
    }
    case "builtin":
      return `${value}`;
    case "immediate":
      return formatImmediate(instruction, operand);
  }
}

/** Shows what the number means, where the encoding would mislead. */
function formatImmediate(instruction: Instruction, { field }: Operand): string {
  const value = instruction[field];
  switch (instruction.op) {
    case Op.Call:
    case Op.CallWithFeedback:
    case Op.Return:
    case Op.GetVarargs:
    case Op.SetList:
      if (field === "aux") return `[${value}]`;
      return value === 0 ? "*" : `${value - 1}`;
    case Op.GetElement:
    case Op.SetElement:
      return `${value + 1}`;
    case Op.LoadBoolean:
      return `${value !== 0}`;
    case Op.GetImport:
      return "";
    case Op.NewTable:
      return `${field === "aux" ? value : hashSize(instruction)}`;
    case Op.ForEachLoop:
      return `${loopVariableCount(instruction)}${value & AUX_FLAG ? " ipairs" : ""}`;
    case Op.Capture:
      return CaptureKind[value]!.toLowerCase();
    case Op.FastProtectedCall:
      return field === "a" ? ProtectedCallKind[value]!.toLowerCase() : `${value}`;
    default:
      return `${value}`;
  }
}

function noteOperand(
  { chunk, proto }: Listing,
  instruction: Instruction,
  { field, role }: Operand,
): string | undefined {
  const value = instruction[field];
  switch (role) {
    case "constant":
    case "negatableConstant": {
      const index = role === "constant" ? value : value & AUX_OPERAND_MASK;
      const { kind } = proto.constants[index]!;
      // These can be long, so they are spelled out once, among the constants.
      if (kind === "table" || kind === "record") return undefined;
      return describeConstant(chunk, proto, index);
    }
    case "child":
      return describeFunction(chunk, proto.children[value]!);
    case "upvalue":
      return proto.debug && describeName(chunk, proto.debug.upvalues[value]);
    case "builtin":
      return BuiltinId[value] ?? "unknown builtin";
    default:
      return undefined;
  }
}
