import { describe, expect, test } from "vitest";
import { listing } from "./support.ts";

describe("level 0", () => {
  test("nothing is folded or imported", () => {
    const source = `local a = 1 + 2 return math.abs(a)`;
    expect(listing(source, { optimizationLevel: 0 })).toMatchInlineSnapshot(`
      "LOADK R1 K ; 1
      LOADK R2 K ; 2
      ADD R0 R1 R2
      GETGLOBAL R1 K ; "math"
      GETTABLEKS R1 R1 K ; "abs"
      MOVE R2 R0
      CALL R1 1 *
      RETURN R1 *"
    `);
  });
});

describe("constants", () => {
  test("fold through variables and operators", () => {
    const source = `local a, s = 2 ^ 10, 'x' return -a // 3, s .. 'y', \`{s}%\`, #s < 2, nil or -0`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "LOADN R0 -342
      LOADK R1 K ; "xy"
      LOADK R2 K ; "x%"
      LOADB R3 true
      LOADK R4 K ; -0
      RETURN R0 5"
    `);
  });

  test("fold out of a table that nothing changes", () => {
    const source = `local fixed, exposed = {n = 1}, {n = 1} f(exposed) return fixed.n, exposed.n`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "DUPTABLE R0 K
      DUPTABLE R1 K
      GETIMPORT R2 K ; f
      MOVE R3 R1
      CALL R2 1 0
      LOADN R2 1
      GETTABLEKS R3 R1 K ; "n"
      RETURN R2 2"
    `);
  });

  test("do not fold out of an exported table", () => {
    const source = `export local t = {n = 1} f(t.n)`;
    expect(listing(source, { differs: true })).toMatchInlineSnapshot(`
      "DUPTABLE R0 K
      DUPTABLE R1 K
      SETTABLEKS R0 R1 K ; "t"
      GETIMPORT R2 K ; f
      GETTABLEKS R3 R1 K ; "t"
      GETTABLEKS R3 R3 K ; "n"
      CALL R2 1 0
      GETIMPORT R2 K ; table.freeze
      MOVE R3 R1
      CALL R2 1 1
      RETURN R2 1"
    `);
  });

  test("remove dead branches", () => {
    const source = `local debugging = false if f() and debugging then g() end while debugging do g() end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; f
      CALL R0 0 1
      RETURN R0 0"
    `);
  });

  test("become operands", () => {
    const source = `local a = ... return a + 1, 1 - a, 2 * a, a or 'x', a[1], a['k'], -5i`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 1
      ADDK R1 R0 K ; 1
      SUBRK R2 K R0 ; 1
      LOADN R4 2
      MUL R3 R4 R0
      ORK R4 R0 K ; "x"
      GETTABLEN R5 R0 1
      GETTABLEKS R6 R0 K ; "k"
      LOADK R7 K ; -5i
      RETURN R1 7"
    `);
  });

  test("leave NaN to the VM", () => {
    const source = `return 0 / 0`;
    expect(listing(source, { differs: true })).toMatchInlineSnapshot(`
      "LOADN R1 0
      DIVK R0 R1 K ; 0
      RETURN R0 1"
    `);
  });
});

describe("globals", () => {
  test("are imported unless assigned or mutable", () => {
    const source = `b = 1 return a.x.y.z, b.x, _G.x`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "LOADN R0 1
      SETGLOBAL R0 K ; "b"
      GETIMPORT R0 K ; a.x.y
      GETTABLEKS R0 R0 K ; "z"
      GETGLOBAL R1 K ; "b"
      GETTABLEKS R1 R1 K ; "x"
      GETIMPORT R2 K ; _G
      GETTABLEKS R2 R2 K ; "x"
      RETURN R0 3"
    `);
  });

  test("can be declared mutable by the host", () => {
    const source = `return game.x`;
    expect(listing(source, { mutableGlobals: ["game"], differs: true })).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; game
      GETTABLEKS R0 R0 K ; "x"
      RETURN R0 1"
    `);
  });
});

describe("fast calls", () => {
  test("name their operands", () => {
    const source = `local a = ... return math.abs(a), math.max(a, 1), math.clamp(a, 0, a), (math.min(f()))`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 1
      FASTCALL1 2 R0 L0 ; MathAbs
      MOVE R2 R0
      GETIMPORT R1 K ; math.abs
      L0: CALL R1 1 1
      FASTCALL2K 18 R0 L1 K ; MathMax, 1
      MOVE R3 R0
      LOADK R4 K ; 1
      GETIMPORT R2 K ; math.max
      L1: CALL R2 2 1
      LOADN R5 0
      FASTCALL3 46 R0 L2 R5 R0 ; MathClamp
      MOVE R4 R0
      MOVE R6 R0
      GETIMPORT R3 K ; math.clamp
      L2: CALL R3 3 1
      GETIMPORT R5 K ; f
      CALL R5 0 *
      FASTCALL 19 L3 ; MathMin
      GETIMPORT R4 K ; math.min
      L3: CALL R4 * 1
      RETURN R1 4"
    `);
  });

  test("have forms for select and bit32.extract", () => {
    const source = `local a = select(2, ...) return (bit32.extract(a, 4, 8))`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "LOADN R1 2
      FASTCALL1 57 R1 L0 ; SelectVararg
      GETIMPORT R0 K ; select
      GETVARARGS R2 *
      L0: CALL R0 * 1
      FASTCALL2K 59 R0 L1 K ; Bit32ExtractK, 228
      MOVE R2 R0
      LOADK R3 K ; 4
      LOADK R4 K ; 8
      GETIMPORT R1 K ; bit32.extract
      L1: CALL R1 3 1
      RETURN R1 1"
    `);
  });

  test("follow aliases", () => {
    const source = `local bits = bit32 or other local band = bits.band band(...)`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; bit32
      JUMPIF R0 L0
      GETIMPORT R0 K ; other
      L0: GETTABLEKS R1 R0 K ; "band"
      GETVARARGS R3 *
      FASTCALL 29 L1 ; Bit32Band
      MOVE R2 R1
      L1: CALL R2 * 0
      RETURN R0 0"
    `);
  });

  test("are not made of a builtin that the program replaces", () => {
    const source = `math = other math.abs(1)`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; other
      SETGLOBAL R0 K ; "math"
      GETGLOBAL R0 K ; "math"
      GETTABLEKS R0 R0 K ; "abs"
      LOADN R1 1
      CALL R0 1 0
      RETURN R0 0"
    `);
  });

  test("include the host's vector constructor", () => {
    const source = `Vector3.new(...)`;
    expect(listing(source, { vectorConstructor: "Vector3.new", differs: true }))
      .toMatchInlineSnapshot(`
      "GETVARARGS R1 *
      FASTCALL 54 L0 ; VectorCreate
      GETIMPORT R0 K ; Vector3.new
      L0: CALL R0 * 0
      RETURN R0 0"
    `);
  });
});

describe("tables", () => {
  test("of named fields come from a template", () => {
    const source = `return {a = 1, b = f, a = 2}`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "DUPTABLE R0 K
      GETIMPORT R1 K ; f
      SETTABLEKS R1 R0 K ; "b"
      RETURN R0 1"
    `);
  });

  test("are sized for their items", () => {
    const source = `return {[1] = 1, [2] = 2, a = 3}, {1, [5] = 2, ...}`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "NEWTABLE R0 1 2
      LOADN R1 1
      SETTABLEN R1 R0 1
      LOADN R1 2
      SETTABLEN R1 R0 2
      LOADN R1 3
      SETTABLEKS R1 R0 K ; "a"
      NEWTABLE R1 1 1
      LOADN R2 1
      SETLIST R1 R2 1 [1]
      LOADN R4 2
      SETTABLEN R4 R1 5
      GETVARARGS R2 *
      SETLIST R1 R2 * [2]
      RETURN R0 2"
    `);
  });

  test("that start empty are sized for later assignments", () => {
    const source = `
      local t = setmetatable({}, class)
      t.a, t.b, t.c = ...
      for i = 1, 4 do t[i] = i end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "NEWTABLE R1 4 4
      GETIMPORT R2 K ; class
      FASTCALL2 61 R1 L0 R2 ; SetMetatable
      GETIMPORT R0 K ; setmetatable
      L0: CALL R0 2 1
      GETVARARGS R1 3
      SETTABLEKS R1 R0 K ; "a"
      SETTABLEKS R2 R0 K ; "b"
      SETTABLEKS R3 R0 K ; "c"
      LOADN R3 1
      LOADN R1 4
      LOADN R2 1
      FORNPREP R1 L2
      L1: SETTABLE R3 R0 R3
      FORNLOOP R1 L1
      L2: RETURN R0 0"
    `);
  });
});

describe("closures", () => {
  test("are shared if they capture only top-level constants", () => {
    const source = `
      local a, b = ... b = 1
      return function() return a end, function() return b end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 2
      LOADN R1 1
      DUPCLOSURE R2 K ; function 0 (unnamed)
      CAPTURE value R0
      NEWCLOSURE R3 P1 ; function 1 (unnamed)
      CAPTURE reference R1
      CLOSEUPVALS R1
      RETURN R2 2"
    `);
  });

  test("are not shared once setfenv is named", () => {
    const source = `return function() end, setfenv`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "NEWCLOSURE R0 P0 ; function 0 (unnamed)
      GETIMPORT R1 K ; setfenv
      RETURN R0 2"
    `);
  });

  test("have their variables closed on every way out of a loop", () => {
    const source = `
      while f do
        local a
        g = function() a = 1 end
        if a then break end
      end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "L0: GETIMPORT R0 K ; f
      JUMPIFNOT R0 L2
      LOADNIL R0
      NEWCLOSURE R1 P0 ; function 0 (unnamed)
      CAPTURE reference R0
      SETGLOBAL R1 K ; "g"
      JUMPIFNOT R0 L1
      CLOSEUPVALS R0
      RETURN R0 0
      L1: CLOSEUPVALS R0
      JUMPBACK L0
      L2: RETURN R0 0"
    `);
  });
});

describe("control flow", () => {
  test("conditions become jumps", () => {
    const source = `local a, b = ... if a == 1 and not (b > a or b == nil) then f() end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 2
      JUMPXEQKN R0 L0 K not ; 1
      JUMPIFLT R0 L0 R1
      JUMPXEQKNIL R1 L0 nil
      GETIMPORT R2 K ; f
      CALL R2 0 0
      L0: RETURN R0 0"
    `);
  });

  test("jumps to jumps and to returns are threaded", () => {
    const source = `local a = ... if a then if b then a = 1 else a = 2 end else a = 3 end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 1
      JUMPIFNOT R0 L1
      GETIMPORT R1 K ; b
      JUMPIFNOT R1 L0
      LOADN R0 1
      RETURN R0 0
      L0: LOADN R0 2
      RETURN R0 0
      L1: LOADN R0 3
      RETURN R0 0"
    `);
  });

  test("pairs and ipairs have their own loops", () => {
    const source = `for _ in ipairs(t) do end for _ in next, t do end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; ipairs
      GETIMPORT R1 K ; t
      CALL R0 1 3
      FORGPREP_INEXT R0 L0
      L0: FORGLOOP R0 L0 1 ipairs
      GETIMPORT R0 K ; next
      GETIMPORT R1 K ; t
      LOADNIL R2
      FORGPREP_NEXT R0 L1
      L1: FORGLOOP R0 L1 1
      RETURN R0 0"
    `);
  });

  test("continue in repeat goes to the condition", () => {
    const source = `repeat local a = f() if a then continue end g() until a`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "L0: GETIMPORT R0 K ; f
      CALL R0 0 1
      JUMPIF R0 L1
      GETIMPORT R1 K ; g
      CALL R1 0 0
      L1: JUMPIF R0 L2
      JUMPBACK L0
      L2: RETURN R0 0"
    `);
  });
});

describe("assignments", () => {
  test("keep old values that are still to be read", () => {
    const source = `local a, b, t = ... a, b = b, a t[a], a = 1, 2`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 3
      MOVE R3 R1
      MOVE R1 R0
      MOVE R0 R3
      LOADN R4 1
      LOADN R3 2
      SETTABLE R4 R2 R0
      MOVE R0 R3
      RETURN R0 0"
    `);
  });

  test("do not build a value in the variable that it reads", () => {
    const source = `local a = ... a = {a}`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETVARARGS R0 1
      NEWTABLE R1 0 1
      MOVE R2 R0
      SETLIST R1 R2 1 [1]
      MOVE R0 R1
      RETURN R0 0"
    `);
  });

  test("that are compound evaluate their target once", () => {
    const source = `f()[g()] ..= 'x' .. h`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "GETIMPORT R0 K ; f
      CALL R0 0 1
      GETIMPORT R1 K ; g
      CALL R1 0 1
      GETTABLE R3 R0 R1
      LOADK R4 K ; "x"
      GETIMPORT R5 K ; h
      CONCAT R2 R3 R5
      SETTABLE R2 R0 R1
      RETURN R0 0"
    `);
  });
});

describe("lines", () => {
  test("an operator is on the line of its last operand, and a call where its callee ends", () => {
    const source = "return a\n  + b,\n  f\n  .g(\n  1), c\n  :m(\n  2)";
    expect(listing(source, { lines: true })).toMatchInlineSnapshot(`
      "1: GETIMPORT R1 K ; a
      2: GETIMPORT R2 K ; b
      2: ADD R0 R1 R2
      3: GETIMPORT R1 K ; f.g
      5: LOADN R2 1
      4: CALL R1 1 1
      5: GETIMPORT R2 K ; c
      7: LOADN R4 2
      6: NAMECALL R2 R2 K ; "m"
      6: CALL R2 2 *
      6: RETURN R0 *"
    `);
  });

  test("a loop goes round on its first line", () => {
    const source = "for i = 1, n do\n  f()\nend\n";
    expect(listing(source, { lines: true })).toMatchInlineSnapshot(`
      "1: LOADN R2 1
      1: GETIMPORT R0 K ; n
      1: LOADN R1 1
      1: FORNPREP R0 L1
      2: L0: GETIMPORT R3 K ; f
      2: CALL R3 0 0
      1: FORNLOOP R0 L0
      4: L1: RETURN R0 0"
    `);
  });
});

describe("exports", () => {
  test("are returned in a frozen table", () => {
    const source = `
      export const size = 2
      export local count = 0
      export function step() count += size end`;
    expect(listing(source)).toMatchInlineSnapshot(`
      "LOADN R0 0
      DUPTABLE R1 K
      SETTABLEKS R0 R1 K ; "count"
      NEWCLOSURE R2 P0 ; function 0 step
      CAPTURE value R1
      SETTABLEKS R2 R1 K ; "step"
      GETIMPORT R3 K ; table.freeze
      MOVE R4 R1
      CALL R3 1 1
      RETURN R3 1"
    `);
  });

  test("are reached through that table from functions", () => {
    const source = `export local count = 0 function step() count += 1 end`;
    expect(listing(source, { proto: 0 })).toMatchInlineSnapshot(`
      "GETUPVAL R0 U0
      GETTABLEKS R1 R0 K ; "count"
      ADDK R1 R1 K ; 1
      SETTABLEKS R1 R0 K ; "count"
      RETURN R0 0"
    `);
  });
});

describe("coverage", () => {
  test("counts statements and expressions", () => {
    const source = `type T = any local a = f`;
    expect(listing(source, { coverageLevel: 2, differs: true })).toMatchInlineSnapshot(`
      "COVERAGE 0
      COVERAGE 0
      GETIMPORT R0 K ; f
      RETURN R0 0"
    `);
  });
});
