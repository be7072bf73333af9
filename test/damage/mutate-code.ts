// Edits a function's instructions by the opcode table. Operands stay in range, so most results pass
// the verifier, and do what no compiler would: docs/bytecode.md lists that under "Not verified".

import {
  AUX_FLAG,
  BuiltinId,
  CaptureKind,
  isPlainValue,
  Op,
  OPCODES,
  operandsOf,
  packImport,
} from "../../src/decoder/index.ts";

const OPS = Object.keys(OPCODES)
  .map(Number)
  .filter((op) => !OPCODES[op].refusal);
const BUILTINS = Object.values(BuiltinId).filter((id) => typeof id === "number");
/** Opcodes that the verifier accepts only among others. */
const DEPENDENT = /CAPTURE|CLOSURE|FAST|NAMECALL|FORGPREP|PREPVARARGS/;
const INDEPENDENT_OPS = OPS.filter((op) => !DEPENDENT.test(OPCODES[op].mnemonic));
/** The opcodes that take the same operands as each. */
const ALIKE = Object.fromEntries(
  OPS.map((op) => [op, OPS.filter((other) => formOf(other) === formOf(op))]),
);

function formOf(op) {
  return JSON.stringify([operandsOf(op), OPCODES[op].constant]);
}

/** Mostly near `near`, since neighbouring registers hold a call's or a loop's parts. */
function register(proto, near, random) {
  const nearby = Math.abs(near + random.below(7) - 3);
  const isNearby = random.chance(60) && nearby < proto.registerCount;
  return isNearby ? nearby : random.below(proto.registerCount || 1);
}

/** Undefined if the function has nothing that fits. */
function operandFor(role, instruction, { proto, listing, index }, random) {
  const some = (count) => (count > 0 ? random.below(count) : undefined);
  const near = listing[index].a;
  switch (role) {
    case "register":
      return register(proto, near, random);
    case "registerPair":
      return register(proto, near, random) | (register(proto, near, random) << 8);
    case "constant":
    case "negatableConstant": {
      const { constant: kind } = OPCODES[instruction.op];
      const fits = (constant) => (kind ? constant.kind === kind : isPlainValue(constant));
      return random.pick([...proto.constants.keys()].filter((at) => fits(proto.constants[at])));
    }
    case "upvalue":
      return some(proto.upvalueCount);
    case "child":
      return some(proto.children.length);
    case "captured":
      if (instruction.a === CaptureKind.Upvalue) return some(proto.upvalueCount);
      return register(proto, instruction.b, random);
    case "builtin":
      return random.chance(90) ? random.pick(BUILTINS) : random.below(256);
    case "negatableImmediate":
      return random.below(2) | (random.chance(50) ? AUX_FLAG : 0);
    case "jump": {
      const isBackward = /LOOP|JUMPBACK|JUMPX$/.test(OPCODES[instruction.op].mnemonic);
      return listing[index + (isBackward ? -1 : 1) * random.below(12)]?.label;
    }
    case "skip":
      return instruction.target;
    default:
      return random.chance(90) ? 1 + random.below(3) : random.pick([0, 0, 8, 255]);
  }
}

/** Undefined if it cannot be done. */
function withOperands(original, operands, place, random) {
  const instruction = { ...original };
  for (const { field, role } of operands) {
    const value = operandFor(role, instruction, place, random);
    if (value === undefined) return undefined;
    instruction[role === "jump" || role === "skip" ? "target" : field] = value;
  }
  if (instruction.op === Op.GetImport) {
    instruction.aux = packImport(place.proto.constants[instruction.d].path ?? []);
  }
  return instruction;
}

function invent(op, place, random) {
  const blank = { op, a: 0, b: 0, c: 0, d: 0, e: 0, aux: 0, label: undefined, target: undefined };
  return withOperands(blank, operandsOf(op), place, random);
}

function changeOperand(place, random) {
  const { listing, index } = place;
  const operands = operandsOf(listing[index].op);
  if (operands.length === 0) return;
  const changed = withOperands(listing[index], [random.pick(operands)], place, random);
  if (changed) listing[index] = changed;
}

function changeOpcode({ listing, index }, random) {
  listing[index] = { ...listing[index], op: random.pick(ALIKE[listing[index].op]) };
}

function insert(place, random, ops = INDEPENDENT_OPS) {
  const instruction = invent(random.pick(ops), place, random);
  if (instruction) place.listing.splice(place.index + 1, 0, instruction);
}

/** These change what a register holds, or whether it is shared, and never fail. */
function insertQuietly(place, random) {
  const loads = [Op.Move, Op.Move, Op.LoadNil, Op.LoadNumber, Op.LoadConstant, Op.NewTable];
  insert(place, random, [...loads, Op.GetUpvalue, Op.SetUpvalue, Op.CloseUpvalues]);
}

function remove({ listing, index }, random) {
  listing.splice(index, Math.min(random.pick([1, 1, 1, 2, 4]), listing.length - 1 - index));
}

function copyRun({ listing, index }, random) {
  const from = random.below(listing.length);
  const run = listing.slice(from, from + 1 + random.below(6));
  listing.splice(index, 0, ...run.map((instruction) => ({ ...instruction, label: undefined })));
}

function changeCapture(place, random) {
  const { listing } = place;
  const index = listing.findIndex(({ op }, at) => at >= place.index && op === Op.Capture);
  if (index < 0) return changeOperand(place, random);
  const capture = { ...listing[index], a: random.below(CaptureKind.Upvalue + 1) };
  const operands = operandsOf(Op.Capture).slice(1);
  listing[index] = withOperands(capture, operands, place, random) ?? capture;
  if (listing[index - 1]?.op === Op.CopyClosure) {
    const child = place.proto.children.indexOf(place.proto.constants[listing[index - 1].d].proto);
    listing[index - 1] = { ...listing[index - 1], op: Op.NewClosure, d: child };
  }
}

/** Moves it on to the next instruction of a rarer kind, which would else seldom be hit. */
function seeking(pattern, edit) {
  return (place, random) => {
    const isWanted = ({ op }, at) => at >= place.index && pattern.test(OPCODES[op].mnemonic);
    const index = place.listing.findIndex(isWanted);
    edit(index < 0 ? place : { ...place, index }, random);
  };
}

const EDITS = [
  changeOperand,
  changeOperand,
  changeOpcode,
  insert,
  insertQuietly,
  insertQuietly,
  remove,
  copyRun,
  changeCapture,
  seeking(/^FASTCALL/, changeOperand),
  seeking(/^FOR|SETLIST|VARARGS/, changeOperand),
  seeking(/^FOR.PREP|^FASTCALL|VARARGS/, insertQuietly),
  seeking(/^FOR.PREP|CLOSEUPVALS/, remove),
];

/** Edits `listing` in place, and none of the instructions in it. */
export function mutateCode(proto, listing, random) {
  random.pick(EDITS)({ proto, listing, index: random.below(listing.length) }, random);
}
