import { expect, test } from "vitest";
import { CaptureKind, encode, Op } from "../../src/decoder/index.ts";
import { onEveryTier } from "../api/support.ts";
import { abc, ad, chunkWith, proto, RETURN } from "../decoder/support.ts";

/** Calls its first argument with `assign` and the rest, in the very register that `assign` assigns to. */
const FILE = encode({
  ...chunkWith(),
  protos: [
    proto({ upvalueCount: 1, parameterCount: 1, code: [Op.SetUpvalue, RETURN] }),
    proto({
      parameterCount: 1,
      isVararg: true,
      children: [0],
      code: [
        abc(Op.PrepareVarargs, 1),
        ad(Op.NewClosure, 1, 0),
        abc(Op.Capture, CaptureKind.Reference, 0),
        abc(Op.GetVarargs, 2, 0),
        abc(Op.Call, 0, 0, 0),
        Op.CloseUpvalues,
        abc(Op.Return, 0, 0),
      ],
    }),
  ],
});

/** The same, but the call comes first in the code, and a jump leads back to it. */
const LOOPING_FILE = encode({
  ...chunkWith(),
  protos: [
    proto({ upvalueCount: 1, parameterCount: 1, code: [Op.SetUpvalue, RETURN] }),
    proto({
      parameterCount: 1,
      isVararg: true,
      children: [0],
      code: [
        abc(Op.PrepareVarargs, 1),
        ad(Op.Jump, 0, 4),
        abc(Op.GetVarargs, 2, 0),
        abc(Op.Call, 0, 0, 0),
        Op.CloseUpvalues,
        abc(Op.Return, 0, 0),
        ad(Op.NewClosure, 1, 0),
        abc(Op.Capture, CaptureKind.Reference, 0),
        ad(Op.JumpBack, 0, -7),
      ],
    }),
  ],
});

onEveryTier("a call in a shared register", (create) => {
  test.each([
    ["returns", "return function(assign, ...) assign(1.7e308 / 3) return 1, ... end"],
    ["yields", "return function(assign, ...) assign(1.7e308 / 3) pause() return 1, ... end"],
    [
      "has __call",
      "return setmetatable({}, { __call = function(_, f, ...) f(0.1) return 1, ... end })",
    ],
  ])("keeps its function, which %s", async (_, callee) => {
    const vm = await create();
    vm.globals.set("pause", async () => {});
    const args = [vm.run(callee), 2, 3];
    expect(await vm.runAsync(FILE, { args, all: true })).toEqual([1, 2, 3]);
    expect(await vm.runAsync(LOOPING_FILE, { args, all: true })).toEqual([1, 2, 3]);
  });
});
