import { describe, expect, test } from "vitest";
import {
  AUX_FLAG,
  BuiltinId,
  CaptureKind,
  decode,
  Op,
  operandsOf,
  OPCODES,
  packImport,
} from "../../src/decoder/index.ts";
import { abc, ad, fileWith, jumpWide, K, refusal, RETURN } from "./support.ts";

// The frame has eight registers, and a RETURN is added to each sample.
const file = (code, chunkFields) => fileWith({ code: [...code, RETURN] }, chunkFields);
const varargFile = (code) =>
  fileWith({ isVararg: true, code: [Op.PrepareVarargs, ...code, RETURN] });

/** Counts are as a reader would give them, with OPEN for multiple results. */
const OPEN = -1;
const call = (a, argumentCount, resultCount) => abc(Op.Call, a, argumentCount + 1, resultCount + 1);
const produce = (a) => call(a, 0, OPEN);
const jump = (distance) => ad(Op.Jump, 0, distance);
const close = (a) => abc(Op.CloseUpvalues, a);
const MOVE = abc(Op.Move, 0, 1);
const CAPTURE = abc(Op.Capture, CaptureKind.Value, 0);
const NAMECALL = [abc(Op.NameCall, 0, 0), K.string];
const SELECT = abc(Op.FastCall1, BuiltinId.SelectVararg, 1, 2);

function refuses(cases, build = file) {
  test.each(cases)("refuses: %s", (cause, code) => {
    expect(refusal(build(code)).message).toContain(cause);
  });
}

function accepts(cases, build = file) {
  test.each(cases)("accepts %s", (_, code) => {
    expect([...decode(build(code)).protos[1].code.subarray(-code.length - 1, -1)]).toEqual(code);
  });
}

test("an error names the function and the instruction, and points at its bytes", () => {
  const bytes = file([MOVE, abc(Op.Move, 0, 8)]);
  const { message, offset } = refusal(bytes);
  expect(message).toBe(`function 1, pc 1: MOVE uses R8, outside a frame of 8 (at byte ${offset})`);
  expect([...bytes.subarray(offset, offset + 4)]).toEqual([Op.Move, 0, 8, 0]);
});

describe("opcodes", () => {
  refuses([
    ["unknown opcode 91", [91]],
    ...[
      "Break",
      "NativeCall",
      "GetUserdataField",
      "SetUserdataField",
      "NameCallUserdata",
      "CompareProto",
    ].map((name) => [`${OPCODES[Op[name]].mnemonic} is refused: only a running VM`, [Op[name], 0]]),
    ["NEWCLASS is refused: Luau's experimental classes", [Op.NewClass, 0]],
    ["NEWCLASSMEMBER is refused: Luau's experimental classes", [Op.NewClassMember, 0]],
  ]);

  test.each([
    [3, 60, "FORGLOOP_INEXT was removed"],
    [3, 62, "FORGLOOP_NEXT was removed"],
    [3, 71, "JUMPIFEQK was removed"],
    [3, 72, "JUMPIFNOTEQK was removed"],
    [4, Op.ConstantSubtract, "SUBRK needs bytecode version 5"],
    [5, Op.FastCall3, "FASTCALL3 needs bytecode version 6"],
    [10, Op.CallWithFeedback, "CALLFB needs bytecode version 11"],
    [13, Op.FastProtectedCall, "FASTPCALL needs bytecode version 14"],
  ])("version %i refuses opcode %i", (version, op, cause) => {
    expect(refusal(file([op, 0], { version })).message).toContain(cause);
  });
});

describe("operands", () => {
  const OUT_OF_RANGE = {
    register: "uses R99,",
    registerPair: "uses R99,",
    constant: "uses constant 99",
    negatableConstant: "uses constant 99",
    upvalue: "uses upvalue 99",
    child: "uses child 99",
  };
  const SHIFTS = { a: 8, b: 16, c: 24, d: 16 };
  const cases = Object.keys(OPCODES)
    .map(Number)
    .map((op) => [operandsOf(op), op])
    .flatMap(([operands, op]) =>
      operands
        .filter(({ role }) => role in OUT_OF_RANGE && !OPCODES[op].refusal)
        .map(({ field, role }) => {
          const words = { first: op, aux: 0 };
          for (const other of operands) {
            const valid = other.role === "constant" ? K[OPCODES[op].constant ?? "number"] : 0;
            const value = other.field === field ? 99 : valid;
            if (other.field === "aux") words.aux = value;
            else words.first |= value << SHIFTS[other.field];
          }
          return [`${OPCODES[op].mnemonic} ${OUT_OF_RANGE[role]}`, [words.first, words.aux]];
        }),
    );
  refuses(cases);

  refuses([
    ["uses constant -1", [ad(Op.LoadConstant, 0, -1)]],
    ["uses child -1", [ad(Op.NewClosure, 0, -1)]],
    ["uses R256", [ad(Op.JumpIfEqual, 0, 1), 256]],
    ["FASTCALL3 uses R8", [abc(Op.FastCall3, 2, 0, 1), 8 << 8, call(0, 3, 1)]],
    ["LOADK needs a plain value, but K3 is of kind table", [ad(Op.LoadConstant, 0, K.table)]],
    ["ORK needs a plain value", [abc(Op.OrConstant, 0, 0, K.closure)]],
    ["ADDK needs a constant of kind number", [abc(Op.AddConstant, 0, 0, K.string)]],
    ["SUBRK needs a constant of kind number", [abc(Op.ConstantSubtract, 0, K.string, 1)]],
    ["GETTABLEKS needs a constant of kind string", [Op.GetField, K.number]],
    ["JUMPXEQKS needs a constant of kind string", [ad(Op.JumpIfString, 0, 1), AUX_FLAG + K.number]],
    ["DUPTABLE needs a constant of kind table", [ad(Op.CopyTable, 0, K.closure)]],
    ["DUPCLOSURE needs a constant of kind closure", [ad(Op.CopyClosure, 0, K.table)]],
    ["names a different path", [ad(Op.GetImport, 0, K.import), packImport([K.number])]],
    ["LOADB has 2 for a boolean", [abc(Op.LoadBoolean, 0, 2)]],
    ["JUMPXEQKB has 2 for a boolean", [ad(Op.JumpIfBoolean, 0, 1), 2]],
    ["CALL uses R8", [call(5, 3, 0)]],
    ["CALL uses R8", [call(5, 0, 4)]],
    ["CALLFB uses R8", [abc(Op.CallWithFeedback, 5, 4, 1), 0]],
    ["RETURN uses R8", [abc(Op.Return, 6, 4)]],
    ["RETURN uses R8", [abc(Op.Return, 9, 1)]],
    ["NAMECALL uses R8", [abc(Op.NameCall, 7, 0), K.string]],
    ["SETLIST uses R8", [abc(Op.SetList, 0, 6, 4), 1]],
    ["starts at index 0", [abc(Op.SetList, 0, 1, 2), 0]],
    ["starts at index 1000000", [abc(Op.SetList, 0, 1, 2), 1_000_000]],
    ["CONCAT needs two or more", [abc(Op.Concat, 0, 2, 2)]],
    ["reserves 4294967295 entries", [Op.NewTable, 0xffffffff]],
    ["reserves 4294967296 entries", [abc(Op.NewTable, 0, 33), 0]],
    ["FORNPREP uses R8", [ad(Op.ForNumberPrepare, 6, 0)]],
    ["FORNLOOP uses R8", [ad(Op.ForNumberLoop, 6, -1)]],
    ["FORGLOOP uses R8", [ad(Op.ForEachLoop, 4, -1), 1]],
    ["FORGLOOP uses R8", [ad(Op.ForEachLoop, 0, -1), 6]],
    ["FORGLOOP has no variables", [ad(Op.ForEachLoop, 0, -1), AUX_FLAG]],
  ]);

  accepts([
    [
      "ranges that end with the frame",
      [call(5, 2, 3), abc(Op.SetList, 0, 6, 3), 1, abc(Op.Return, 6, 3)],
    ],
    ["an import", [ad(Op.GetImport, 0, K.import), packImport([K.string])]],
  ]);

  test("a function may have no registers", () => {
    expect(decode(fileWith({ registerCount: 0 })).protos[1].registerCount).toBe(0);
  });
});

describe("jumps", () => {
  const loop = (a, distance, aux) => [ad(Op.ForEachLoop, a, distance), aux];
  refuses([
    ["pc 2, outside the code", [jump(1)]],
    ["pc -1, outside the code", [jumpWide(-2)]],
    ["LOADB jumps to pc 2, outside", [abc(Op.LoadBoolean, 0, 1, 1)]],
    ["the middle of an instruction", [jump(1), Op.NewTable, 0]],
    ["JUMP jumps backwards", [jump(-1)]],
    ["JUMPIF jumps backwards", [MOVE, ad(Op.JumpIf, 0, -2)]],
    ["inside a sequence", [jump(1), Op.NewClosure, CAPTURE]],
    ["inside a sequence", [jump(2), ...NAMECALL, call(0, 1, 0)]],
    ["inside a sequence", [jump(1), produce(1), call(0, OPEN, 0)]],
    ["inside a sequence", [jump(1), abc(Op.FastCall, 2, 0, 1), MOVE, call(0, 1, 1)]],
    ["inside a sequence", [jump(2), abc(Op.FastCall, 2, 0, 1), MOVE, call(0, 1, 1)]],
    ["matching FORGLOOP", [ad(Op.ForEachPrepare, 0, 0)]],
    ["matching FORGLOOP", [ad(Op.ForEachPrepare, 1, 0), ...loop(0, -1, 2)]],
    ["matching FORGLOOP", [ad(Op.ForEachPrepareIpairs, 0, 0), ...loop(0, -1, 2)]],
    ["matching FORGLOOP", [ad(Op.ForEachPreparePairs, 0, 0), ...loop(0, -1, AUX_FLAG + 2)]],
    ["matching FORGLOOP", [ad(Op.ForEachPreparePairs, 0, 0), ...loop(0, -1, 3)]],
    ["matching FORGLOOP", [jump(1), jumpWide(1), ad(Op.ForEachPrepare, 0, -2)]],
    ["JUMPX jumps to pc 100", [ad(Op.ForEachPrepare, 0, 0), jumpWide(98)]],
  ]);

  accepts([
    ["an endless loop", [ad(Op.JumpBack, 0, -1)]],
    ["a long jump", [jump(1), jumpWide(1), ad(Op.JumpIf, 0, -2)]],
    [
      "a long way into a loop",
      [jump(1), jumpWide(1), ad(Op.ForEachPrepare, 0, -2), ...loop(0, -1, 5)],
    ],
  ]);

  refuses(
    [
      ["MOVE runs off the end", [MOVE]],
      ["JUMPIF runs off the end", [RETURN, ad(Op.JumpIf, 0, -2)]],
      ["CLOSEUPVALS runs off the end", [Op.CloseUpvalues]],
      ["MOVE runs off the end", [MOVE, Op.CloseUpvalues]],
      ["jumps to pc 2", [ad(Op.JumpIf, 0, 1), RETURN, Op.CloseUpvalues]],
      ["NEWTABLE lacks its second word", [RETURN, Op.NewTable]],
    ],
    (code) => fileWith({ code }),
  );

  test("accepts an unreachable CLOSEUPVALS at the end", () => {
    expect(decode(fileWith({ code: [RETURN, Op.CloseUpvalues] })).protos[1].code).toHaveLength(2);
  });
});

describe("closures and method calls", () => {
  const shared = ad(Op.CopyClosure, 0, K.closure);
  refuses([
    ["NEWCLOSURE is followed by 0 of its 1 captures", [Op.NewClosure]],
    ["DUPCLOSURE is followed by 0 of its 1 captures", [shared]],
    ["pc 2: CAPTURE belongs to no closure", [Op.NewClosure, CAPTURE, CAPTURE]],
    ["CAPTURE has unknown kind 3", [Op.NewClosure, abc(Op.Capture, 3)]],
    ["CAPTURE uses R8", [Op.NewClosure, abc(Op.Capture, CaptureKind.Reference, 8)]],
    ["CAPTURE uses upvalue 0", [Op.NewClosure, abc(Op.Capture, CaptureKind.Upvalue, 0)]],
    ["by reference cannot follow DUPCLOSURE", [shared, abc(Op.Capture, CaptureKind.Reference)]],
    ["not followed by a call", NAMECALL],
    ["not followed by a call", [...NAMECALL, call(1, 1, 0)]],
    ["not followed by a call", [...NAMECALL, call(0, 0, 0)]],
  ]);
  accepts([
    [
      "closures",
      [shared, CAPTURE, Op.NewClosure, abc(Op.Capture, CaptureKind.Reference, 7), close(7)],
    ],
    ["a method call with feedback", [...NAMECALL, abc(Op.CallWithFeedback, 0, 2, 1), 0]],
  ]);
});

describe("shared registers", () => {
  const share = (register) => [Op.NewClosure, abc(Op.Capture, CaptureKind.Reference, register)];
  const loop = (body) => [
    ad(Op.ForEachPrepare, 1, body.length),
    ...body,
    ad(Op.ForEachLoop, 1, -body.length - 1),
    1,
  ];
  refuses([
    ["CALL gives up R2, which a closure may still share", [...share(2), call(1, 0, 0), close(0)]],
    ["CALL gives up R7", [...share(7), call(2, 0, 0), close(0)]],
    ["CALL gives up R2", [call(1, 0, 0), ...share(2), ad(Op.JumpBack, 0, -4)]],
    ["RETURN gives up R1", [...share(1), close(2)]],
    ["RETURN gives up R1", [...share(1), ad(Op.JumpIf, 0, 1), close(1)]],
    ["FORGPREP gives up R1", [...share(1), ...loop([]), close(0)]],
    ["FORGLOOP gives up R4", [...loop(share(4)), close(0)]],
  ]);
  accepts([
    ["a call in or above one", [...share(1), call(2, 0, 0), call(1, 0, 0), close(1)]],
    ["a call where one was", [...share(0), ...share(5), close(5), call(1, 0, 0), close(0)]],
    ["a loop that closes its variable", loop([...share(4), close(4)])],
  ]);
});

describe("fast calls", () => {
  const extract = abc(Op.FastCall2Constant, BuiltinId.Bit32ExtractK, 1, 1);
  refuses([
    ["does not skip to a CALL", [abc(Op.FastCall, 2, 0, 0)]],
    ["does not skip to a CALL", [abc(Op.FastCall, 2, 0, 200)]],
    ["does not skip to a CALL", [abc(Op.FastCall, 2, 0, 1), Op.NewTable, Op.Call]],
    ["does not skip to a CALL", [abc(Op.FastCall, 2, 0, 0), abc(Op.CallWithFeedback, 0, 1, 1), 0]],
    ["JUMP cannot stand between", [abc(Op.FastCall, 2, 0, 1), jump(0), call(0, 1, 1)]],
    ["FASTCALL cannot stand between", [abc(Op.FastCall, 2, 0, 1), Op.FastCall, call(0, 1, 1)]],
    ["FASTCALL1 disagrees", [abc(Op.FastCall1, 2, 1, 0), call(0, 2, 1)]],
    ["FASTCALL2 disagrees", [abc(Op.FastCall2, 2, 1, 1), 2, call(0, 1, 1)]],
    ["FASTCALL2K disagrees", [abc(Op.FastCall2Constant, 2, 1, 1), K.number, call(0, 3, 1)]],
    ["FASTCALL3 disagrees", [abc(Op.FastCall3, 2, 1, 1), 0, call(0, 2, 1)]],
    ["FASTPCALL disagrees", [abc(Op.FastProtectedCall, 0, 2, 0), call(0, 1, 1)]],
    ["FASTPCALL disagrees", [abc(Op.FastProtectedCall, 1, 1, 0), call(0, 1, 1)]],
    ["FASTPCALL has unknown kind 2", [abc(Op.FastProtectedCall, 2, 3, 0), call(0, 3, 1)]],
    ["FASTPCALL miscounts", [produce(2), abc(Op.FastProtectedCall, 0, 2, 0), call(0, OPEN, 1)]],
    ["selects from varargs", [SELECT]],
    ["extracts a constant bit field", [extract, K.string, call(0, 3, 1)]],
    ["extracts a constant bit field", [abc(Op.FastCall, BuiltinId.Bit32ExtractK), call(0, 3, 1)]],
  ]);
  accepts([
    ["an unknown builtin", [abc(Op.FastCall1, 255, 1, 1), MOVE, call(0, 1, 1)]],
    ["a protected call of open arguments", [produce(1), Op.FastProtectedCall, call(0, OPEN, 1)]],
  ]);
});

describe("multiple results", () => {
  refuses([
    ["CALL takes multiple results, but nothing", [call(0, OPEN, 0)]],
    ["RETURN takes multiple results, but nothing", [abc(Op.Return, 0, 0)]],
    ["SETLIST takes multiple results, but nothing", [abc(Op.SetList, 0, 1, 0), 1]],
    ["that RETURN does not take", [produce(0)]],
    ["that ADD does not take", [produce(1), Op.Add, call(0, OPEN, 0)]],
    ["that CALL does not take", [produce(1), produce(2), call(0, OPEN, 0)]],
    ["CALL takes multiple results from R2, but they start at R1", [produce(1), call(1, OPEN, 0)]],
    ["RETURN takes multiple results from R2", [produce(1), abc(Op.Return, 2, 0)]],
    ["SETLIST takes multiple results from R2", [produce(1), abc(Op.SetList, 0, 2, 0), 1]],
    ["NAMECALL takes multiple results from R2", [produce(1), ...NAMECALL, call(0, OPEN, 0)]],
  ]);
  accepts([
    [
      "a chain",
      [produce(2), ...NAMECALL, call(0, OPEN, OPEN), Op.CloseUpvalues, abc(Op.Return, 0, 0)],
    ],
  ]);
});

describe("varargs", () => {
  refuses([
    ["GETVARARGS is in a function without", [abc(Op.GetVarargs, 0, 2)]],
    ["PREPVARARGS is not the first instruction of a vararg", [Op.PrepareVarargs]],
  ]);
  refuses(
    [
      ["PREPVARARGS is not the first", [Op.PrepareVarargs]],
      ["jumps to pc 0", [ad(Op.JumpBack, 0, -2)]],
      ["GETVARARGS uses R8", [abc(Op.GetVarargs, 6, 4)]],
      ["GETVARARGS leaves multiple results", [Op.GetVarargs]],
      ["FASTCALL1 disagrees", [SELECT, MOVE, abc(Op.GetVarargs, 2), call(0, OPEN, 2)]],
      [
        "GETVARARGS cannot stand between",
        [abc(Op.FastCall, 2, 0, 1), abc(Op.GetVarargs, 1), call(0, OPEN, 1)],
      ],
    ],
    varargFile,
  );
  refuses(
    [
      ["does not begin with PREPVARARGS", [RETURN]],
      ["counts 1 parameters, not 0", [abc(Op.PrepareVarargs, 1), RETURN]],
    ],
    (code) => fileWith({ isVararg: true, code }),
  );
  accepts([["select", [SELECT, MOVE, abc(Op.GetVarargs, 2), call(0, OPEN, 1)]]], varargFile);
});
