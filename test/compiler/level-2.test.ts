import { describe, expect, test } from "vitest";
import { listing } from "./support.ts";

const LEVEL_2 = { optimizationLevel: 2 };

describe("builtins", () => {
  test("fold", () => {
    const source = `return math.floor(math.pi), bit32.bxor(5, -1), string.sub('abc', -2), type(1i), vector.create(1, 2) * 2`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "LOADN R0 3
      LOADK R1 K ; 4294967290
      LOADK R2 K ; "bc"
      LOADK R3 K ; "integer"
      LOADK R4 K ; vector(2, 4, 0)
      RETURN R0 5"
    `);
  });

  test("do not fold where they would fail", () => {
    const source = `return (math.clamp(1, 3, 2))`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "LOADN R1 1
      LOADN R2 3
      LOADN R3 2
      FASTCALL 46 L0 ; MathClamp
      GETIMPORT R0 K ; math.clamp
      L0: CALL R0 3 1
      RETURN R0 1"
    `);
  });

  test("do not fold if engines disagree on the result", () => {
    const source = `return math.sin(1)`;
    expect(listing(source, { ...LEVEL_2, differs: true })).toMatchInlineSnapshot(`
      "LOADN R1 1
      FASTCALL1 24 R1 L0 ; MathSin
      GETIMPORT R0 K ; math.sin
      L0: CALL R0 1 1
      RETURN R0 1"
    `);
  });

  test("do not fold once getfenv is named", () => {
    const source = `return getfenv, math.abs(-1)`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; getfenv
      LOADN R2 -1
      FASTCALL1 2 R2 L0 ; MathAbs
      GETIMPORT R1 K ; math.abs
      L0: CALL R1 1 1
      RETURN R0 2"
    `);
  });

  test("of a fixed arity cut a call to one value", () => {
    const source = `return math.abs(f())`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "GETIMPORT R1 K ; f
      CALL R1 0 1
      FASTCALL1 2 R1 L0 ; MathAbs
      GETIMPORT R0 K ; math.abs
      L0: CALL R0 1 1
      RETURN R0 1"
    `);
  });
});

describe("annotations", () => {
  test("let a constant move to the right", () => {
    const source = `local a: number, b = ... return 2 * a, 2 * b`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "GETVARARGS R0 2
      MULK R2 R0 K ; 2
      LOADN R4 2
      MUL R3 R4 R1
      RETURN R2 2"
    `);
  });
});

describe("inlining", () => {
  test("folds constant arguments into the body", () => {
    const source = `
      local function pick(first, a, b) if first then return a else return b end end
      local x, y = ...
      return pick(false, x, y)`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPCLOSURE R0 K ; function 0 pick
      GETVARARGS R1 2
      MOVE R3 R2
      RETURN R3 1"
    `);
  });

  test("reaches a function passed as an argument", () => {
    const source = `
      local function apply(f, x) return (f(x)) end
      return apply(function(n) return n + 1 end, ...)`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPCLOSURE R0 K ; function 0 apply
      DUPCLOSURE R2 K ; function 1 (unnamed)
      GETVARARGS R3 1
      ADDK R1 R3 K ; 1
      RETURN R1 1"
    `);
  });

  test("reaches a function in a table that nothing changes", () => {
    const source = `local t = {one = function() return 1 end} return t.one()`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPTABLE R0 K
      DUPCLOSURE R1 K ; function 0 one
      SETTABLEKS R1 R0 K ; "one"
      LOADN R1 1
      RETURN R1 1"
    `);
  });

  test("evaluates every argument and fills missing results with nil", () => {
    const source = `local function f(a) return a end local x, y = f(1, g()) return x, y`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPCLOSURE R0 K ; function 0 f
      GETIMPORT R3 K ; g
      CALL R3 0 1
      LOADN R1 1
      LOADNIL R2
      RETURN R1 2"
    `);
  });

  test("gives a closure the constant that it captures", () => {
    const source = `local function wrap(v) return function() return v end end return wrap(1)`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPCLOSURE R0 K ; function 1 wrap
      LOADN R2 1
      NEWCLOSURE R1 P1 ; function 0 (unnamed)
      CAPTURE value R2
      RETURN R1 1"
    `);
  });

  test("leaves varargs, and results that are open-ended", () => {
    const source = `local function f(...) end local function g() return h() end f() return g()`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPCLOSURE R0 K ; function 0 f
      DUPCLOSURE R1 K ; function 1 g
      MOVE R2 R0
      CALL R2 0 0
      MOVE R2 R1
      CALL R2 0 *
      RETURN R2 *"
    `);
  });

  test("stops at recursion", () => {
    const source = `local function f() f() end f()`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "DUPCLOSURE R0 K ; function 0 f
      CAPTURE value R0
      MOVE R1 R0
      CALL R1 0 0
      RETURN R0 0"
    `);
  });

  test("does not build its result in a variable that the body reads", () => {
    const source = `local x = 1 local function f() return {x} end x = f()`;
    expect(listing(source, { ...LEVEL_2, differs: true })).toMatchInlineSnapshot(`
      "LOADN R0 1
      NEWCLOSURE R1 P0 ; function 0 f
      CAPTURE reference R0
      NEWTABLE R2 0 1
      MOVE R3 R0
      SETLIST R2 R3 1 [1]
      MOVE R0 R2
      CLOSEUPVALS R0
      RETURN R0 0"
    `);
  });

  test("does not show its result to later values of the return", () => {
    const source = `local x = 1 local function f() return 2, g(x) end x = f()`;
    expect(listing(source, { ...LEVEL_2, differs: true })).toMatchInlineSnapshot(`
      "LOADN R0 1
      NEWCLOSURE R1 P0 ; function 0 f
      CAPTURE reference R0
      LOADN R2 2
      GETIMPORT R3 K ; g
      MOVE R4 R0
      CALL R3 1 1
      MOVE R0 R2
      CLOSEUPVALS R0
      RETURN R0 0"
    `);
  });
});

describe("unrolling", () => {
  test("makes the variable a constant", () => {
    const source = `local t = ... for i = 3, 1, -1 do t[i] = i * 2 end`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "GETVARARGS R0 1
      LOADN R1 6
      SETTABLEN R1 R0 3
      LOADN R1 4
      SETTABLEN R1 R0 2
      LOADN R1 2
      SETTABLEN R1 R0 1
      RETURN R0 0"
    `);
  });

  test("keeps break and continue", () => {
    const source = `for i = 1, 2 do if a then continue end if b then break end f(i) end`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; a
      JUMPIF R0 L0
      GETIMPORT R0 K ; b
      JUMPIF R0 L1
      GETIMPORT R0 K ; f
      LOADN R1 1
      CALL R0 1 0
      L0: GETIMPORT R0 K ; a
      JUMPIF R0 L1
      GETIMPORT R0 K ; b
      JUMPIF R0 L1
      GETIMPORT R0 K ; f
      LOADN R1 2
      CALL R0 1 0
      L1: RETURN R0 0"
    `);
  });

  test("leaves a loop that is long, or that assigns its variable", () => {
    const source = `for i = 1, 26 do end for i = 1, 2 do i = 0 end`;
    expect(listing(source, LEVEL_2)).toMatchInlineSnapshot(`
      "LOADN R2 1
      LOADN R0 26
      LOADN R1 1
      FORNPREP R0 L1
      L0: FORNLOOP R0 L0
      L1: LOADN R2 1
      LOADN R0 2
      LOADN R1 1
      FORNPREP R0 L3
      L2: MOVE R3 R2
      LOADN R3 0
      FORNLOOP R0 L2
      L3: RETURN R0 0"
    `);
  });
});
