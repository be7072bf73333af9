import { expect, test } from "vitest";
import { Op, OPCODES, readInstructions } from "../../src/decoder/index.ts";
import { SpeculationLevel } from "../../src/jit/compile/profile.ts";
import { runBoth } from "./support.ts";

const SOURCE = `
local shared = 0
local function all(a, b, s, t, ...)
  local none, yes, big = nil, true, 0
  big = 1e10
  none = nil
  Global = a
  shared += Global
  t[a], t.x, t[2] = t[b], t.y, t[1]
  local sums = {a + b, a - b, a * b, a / b, a % b, a ^ b, a // b, -a, #s, ...}
  local constants = {a + 1, a - 1, a * 2, a / 2, a % 2, a ^ 2, a // 2, 1 - a, 1 / a}
  local choices = {a and b, a or b, a and 1, a or 1, not a, s .. a, {k = a}}
  record Declared(x)
  local captured = 0
  local function bump() captured += 1 end
  local function constant() return 1 end
  bump()
  if s then captured += 1 else captured -= 1 end
  if not t.y then captured += constant() end
  local tests = {a == b, a ~= b, a < b, a <= b, t.y == nil, t.y == true, a == 1, s == "x"}
  if a < b then captured += 1 end
  if a <= b then captured += 1 end
  for i = 1, 2 do captured += i end
  for _, v in ipairs(sums) do captured += v end
  for _, v in pairs(constants) do captured += v end
  for _ in choices do captured += 1 end
  while b > 1 do b -= 1 end
  while b > 0 do b -= 1 end
  local fast = math.abs(a) + math.max(a, b) + math.min(a, 2) + math.clamp(a, b, big) + math.max(a, b, a, b)
  return captured, fast, #tests, none, yes, s:upper(), pcall(constant)
end
for i = 1, 30 do print(all(i % 3 + 1, 2, "x", {1, 2}, i)) end`;

/** The opcodes that the compiler does not make of this program take the place of equal code, once each. */
function withRareOpcodes({ protos }) {
  const { code } = protos.reduce((most, proto) =>
    proto.code.length > most.code.length ? proto : most,
  );
  function replace(ops, words) {
    const all = readInstructions(code);
    const first = all.findIndex((_, at) => ops.every((op, offset) => all[at + offset]?.op === op));
    code.set(words(...all.slice(first)), all[first].pc);
  }
  const withOp = (op, { pc }) => (code[pc] & ~0xff) | op;
  replace([Op.JumpBack], ({ d }) => [(d << 8) | Op.JumpWide]);
  replace([Op.LoadConstant, Op.Coverage], ({ a, d }) => [(a << 8) | Op.LoadConstantWide, d]);
  replace([Op.Call, Op.Coverage], (call) => [withOp(Op.CallWithFeedback, call), 0]);
  replace([Op.Coverage], () => [Op.Nop]);
  replace([Op.Coverage], () => [Op.FastProtectedCall]);
}

test.each([SpeculationLevel.Full, SpeculationLevel.KeepColdCode, SpeculationLevel.None])(
  "every opcode lowers at speculationLevel %i",
  async (speculationLevel) => {
    const lowered = new Set();
    for (const threshold of [0, 20]) {
      const change = (request) => ({ ...request, speculationLevel });
      const { units } = await runBoth(SOURCE, {
        jit: { mode: "all", threshold, change },
        coverageLevel: 1,
        edit: withRareOpcodes,
      });
      for (const { request, refusal, guards } of units) {
        expect(refusal).toBeUndefined();
        if (speculationLevel === SpeculationLevel.None) expect(guards).toEqual([]);
        for (const { op } of readInstructions(request.protos[0].proto.code)) lowered.add(op);
      }
    }
    const missing = Object.keys(OPCODES).filter(
      (op) => !OPCODES[op].refusal && !lowered.has(Number(op)),
    );
    expect(missing.map((op) => Op[op])).toEqual([]);
  },
);
