// Each case makes `f` hot with one call, upsets what its code relies on, and calls it again.

import { describe, expect, test } from "vitest";
import { exitsAfterUpset } from "./support.ts";

const CLASSES = `
  local Base = {} Base.__index = Base
  @native function Base.get(self) return self.x end
  local Middle = setmetatable({}, Base) Middle.__index = Middle
  local o = setmetatable({x = 1}, Middle)`;
const PAIRS = `local Pair = {} local p = setmetatable({x = 1}, Pair)
  @native function Pair.__add(p, q) return setmetatable({x = p.x + q.x}, Pair) end
  @native function Pair.__index(p) return p.x * 2 end`;
const MAP = `local t = {} for i = 1, 200 do t["k" .. i] = i end`;
const SUM = "local sum = 0 for i = 1, 3 do sum += t.x end return sum";
const RANGE = "local last for i = first, limit, step do last = i end return last, 1 / (last or 1)";

/** `name: [what comes before f, its parameters, its body, the hot arguments, the upset, new arguments]` */
const GUARDED = {
  "a number becomes a string": ["", "a", "return a + 1", "1", "", `"2"`],
  "a number becomes an object": [
    "",
    "a",
    "return a * 2",
    "1",
    "",
    "setmetatable({}, {__mul = rawequal})",
  ],
  "a vector becomes a number": ["", "a", "return a * 2", "vector.one", "", "4"],
  "a vector's component becomes a field": ["", "v", "return v.x", "vector.one", "", "{x = 7}"],
  "ordered numbers become strings": ["", "a, b", "return a < b", "1, 2", "", `"a", "b"`],
  "equal tables gain __eq": [
    "local m = {} local p, q = setmetatable({}, m), setmetatable({}, m)",
    "a, b",
    "return a == b",
    "p, q",
    "m.__eq = function() return true end",
  ],
  "a branch is first taken": ["", "a", "if a then return 1 end return 2", "false", "", "true"],
  "a shape changes": ["", "t", "return t.x", "{x = 1}", "", "{y = 2, x = 3}"],
  "a field becomes nil, and is inherited": [
    "local t = setmetatable({x = 1}, {__index = {x = 2}})",
    "t",
    "return t.x",
    "t",
    "t.x = nil",
  ],
  "a missing field gains __index": [
    "local t = {}",
    "t",
    "return t.x",
    "t",
    "setmetatable(t, {__index = {x = 2}})",
  ],
  "a table becomes a map": [
    "local t = {x = 1}",
    "t",
    "return t.x",
    "t",
    `for i = 1, 200 do t["k" .. i] = i end`,
  ],
  "a table is frozen before a field's write": [
    "local t = {x = 1}",
    "t",
    "t.x = 2",
    "t",
    "table.freeze(t)",
  ],
  "a table is frozen before an element's write": [
    "local t = {1}",
    "t",
    "t[1] = 2",
    "t",
    "table.freeze(t)",
  ],
  "a table is frozen before an insertion": [
    "local t = {}",
    "t",
    "table.insert(t, 1)",
    "t",
    "table.freeze(t)",
  ],
  "a new field meets __newindex": [
    "",
    "t",
    "t.x = 1 return rawget(t, 'x')",
    "{}",
    "",
    "setmetatable({}, {__newindex = {}})",
  ],
  "a store without a barrier gets an object": [
    "local t = {x = 1}",
    "v",
    "t.x = v return type(t.x)",
    "1",
    "",
    "{}",
  ],
  "a method is replaced": [
    CLASSES,
    "o",
    "return (o:get())",
    "o",
    "Base.get = function() return 5 end",
  ],
  "a method is overridden": [
    CLASSES,
    "o",
    "return (o:get())",
    "o",
    "Middle.get = function() return 5 end",
  ],
  "__index becomes a function": [
    CLASSES,
    "o",
    "return (o:get())",
    "o",
    "Middle.__index = function() return type end",
  ],
  "a metatable is removed": [CLASSES, "o", "return (o:get())", "o", "setmetatable(o, nil)"],
  "a string's method meets a table": ["", "s", "return (s:len())", `"abc"`, "", "{len = type}"],
  "an index leaves the array": ["local t = {1, 2}", "i", "return t[i]", "1", "", "3"],
  "an index becomes a fraction": [
    "local t = {1, 2, [1.5] = 9}",
    "i",
    "return t[i]",
    "1",
    "",
    "1.5",
  ],
  "an index wraps around 2^32": ["local t = {1, 2}", "i", "return t[i]", "1", "", "2^32 + 1"],
  "an index becomes NaN": ["local t = {1, 2}", "i", "t[i] = 1", "1", "", "0/0"],
  "a length gains __len": [
    "local t = {1}",
    "t",
    "return #t",
    "t",
    "setmetatable(t, {__len = function() return 9 end})",
  ],
  "a concatenation meets a table": ["", "a", "return a .. 'x'", "1", "", "{}"],
  "an inlined callee changes": [
    "@native local function one() return 1 end",
    "g",
    "return g() + 1",
    "one",
    "",
    "function() return 2 end",
  ],
  "a callee becomes a table": [
    "@native local function one() return 1 end",
    "g",
    "return g() + 1",
    "one",
    "",
    "setmetatable({}, {__call = one})",
  ],
  "one result becomes two": [
    "local function pass(...) return ... end local t = {1}",
    "",
    "return select('#', 0, pass(unpack(t)))",
    "",
    "t[2] = 2",
  ],
  "an inlined function fails a guard": [
    "@native local function twice(a) return a * 2 end",
    "a",
    "local b = {a} return twice(a) + #b",
    "1",
    "",
    `"4"`,
  ],
  "an upvalue changes type": ["local up = 1", "", "return up + 1", "", "up = '5'"],
  "a builtin is replaced through getfenv": [
    "",
    "a",
    "return math.abs(a)",
    "-1",
    "getfenv().math = {abs = tostring}",
  ],
  "a global is first defined": ["", "", "return rawequal(Late, nil), Late", "", "Late = 1"],
  "a hoisted field changes type": ["local t = {x = 1}", "t", SUM, "t", "t.x = '2'"],
  "a loop's start becomes a fraction": [
    "",
    "first, limit, step",
    RANGE,
    "1, 3, 1",
    "",
    "0.5, 3, 1",
  ],
  "a loop's start becomes minus zero": ["", "first, limit, step", RANGE, "0, 0, 1", "", "-0, 0, 1"],
  "a loop's limit passes 2^31": [
    "",
    "first, limit, step",
    RANGE,
    "1, 3, 1",
    "",
    "2^31 - 2, 2^31 + 1, 1",
  ],
  "a loop's limit becomes NaN": ["", "first, limit, step", RANGE, "1, 3, 1", "", "1, 0/0, 1"],
  "a loop turns round": ["", "first, limit, step", RANGE, "1, 3, 1", "", "3, 1, -1"],
  "a counter passes 2^48": [
    "",
    "n",
    "local c = 0 for i = 1, n do c += 2^46 + 1 end return c",
    "2",
    "",
    "300",
  ],
  "a traversal meets fields": [
    "",
    "t",
    "local n = 0 for _, v in t do n += v end return n",
    "{1, 2}",
    "",
    "{1, x = 2}",
  ],
  "a traversal meets a hole": [
    "",
    "t",
    "local n = 0 for _, v in t do n += v end return n",
    "{1, 2}",
    "",
    "{1, nil, 3}",
  ],
  "a traversal meets __iter": [
    "",
    "t",
    "local n = 0 for _, v in t do n += v end return n",
    "{1, 2}",
    "",
    "setmetatable({}, {__iter = function() return next, {7} end})",
  ],
  "a traversal meets a map": [
    "local map = {1, 2, [0.5] = 4}",
    "t",
    "local n = 0 for _, v in t do n += v end return n",
    "{1, 2}",
    "",
    "map",
  ],
  "an inlined metamethod is replaced": [
    PAIRS,
    "p",
    "return (p + p).x",
    "p",
    "Pair.__add = function() return {x = 9} end",
  ],
  "an inlined metamethod fails": [PAIRS, "p", "return (p + p).x", "p", "p.x = {}"],
  "an inlined __index meets the field": [PAIRS, "p", "return p.double", "p", "p.double = 7"],
  "a map's field is removed": [MAP, "t", "return t.k7", "t", "t.k7 = nil"],
  "a map is frozen": [MAP, "t", "t.k7 = 1", "t", "table.freeze(t)"],
  "the last element is removed from nothing": [
    "local t = table.create(60, 1)",
    "t",
    "return (table.remove(t))",
    "t",
    "",
  ],
  "next meets a key that is not there": [
    "local t = {x = 1, y = 2}",
    "k",
    "local key, value = next(t, k) return key, value",
    "'x'",
    "",
    "'z'",
  ],
  "pcall is replaced": ["local call = pcall", "", "return call(type, 1)", "", "call = select"],
  "a yield meets a metamethod's boundary": [
    "@native local function pause() return (coroutine.yield(1)) end",
    "body",
    "return coroutine.wrap(body)()",
    "pause",
    "",
    "function() return setmetatable({}, {__index = pause}).x end",
  ],
  "a removed table is needed after all": [
    "",
    "a",
    "local p = {x = 1, inner = {a}} p.x = 2 if a > 1 then return p.x, p.inner[1], rawequal(p, p) end return p.x",
    "1",
    "",
    "2",
  ],
  "a removed closure is needed after all": [
    "",
    "a",
    "local g = @native function() return a end if a > 1 then return pcall(g) end return g()",
    "1",
    "",
    "2",
  ],
  "bit32 gets a fraction": ["", "a", "return bit32.band(a, 255)", "1", "", "-1.5"],
  // With all its bits, this number is its own image under the trick that makes numbers whole.
  "bit32 gets a huge number": [
    "",
    "a",
    "return bit32.band(a, 0xffff)",
    "1",
    "",
    "-9176136965836193792",
  ],
  "a shift goes backwards": ["", "a", "return bit32.lshift(256, a)", "1", "", "-1"],
  "a buffer's read passes its end": [
    "local b = buffer.create(8)",
    "i",
    "return buffer.readu32(b, i)",
    "4",
    "",
    "5",
  ],
  "a byte is beyond its string": ["", "i", "return string.byte('abc', i)", "3", "", "4"],
  "an integer's divisor becomes zero": ["", "a", "return integer.rem(7i, a)", "2i", "", "0i"],
  "clamp's bounds cross": ["", "a", "return math.clamp(1, a, 2)", "0", "", "3"],
  "an assertion fails": ["", "a", "return (assert(a, 'no'))", "1", "", "false"],
  "a metatable is locked": [
    "local m = {} local t = setmetatable({}, m)",
    "t",
    "return getmetatable(t) == m",
    "t",
    "m.__metatable = 1",
  ],
};

/** The same, where the code has to be right without leaving. */
const UNGUARDED = {
  "two tables are one": [
    "local p, q = {x = 1}, {x = 1}",
    "a, b",
    "a.x = 1 b.x = 2 return a.x",
    "p, q",
    "",
    "p, p",
  ],
  "two indices are one": [
    "local t = {1, 2}",
    "i, j",
    "t[i] = 1 t[j] = 2 return t[i]",
    "1, 2",
    "",
    "2, 2",
  ],
  "a computed key is the field": [
    "local t = {x = 1, y = 1}",
    "k",
    "t.x = 1 t[k] = 2 return t.x",
    "'y'",
    "",
    "'x'",
  ],
  "buffer accesses overlap": [
    "local b = buffer.create(16)",
    "i",
    "buffer.writeu32(b, 0, 1) buffer.writeu8(b, i, 300) return buffer.readu32(b, 0)",
    "8",
    "",
    "1",
  ],
  "a loop writes what it reads": [
    "local p, q = {x = 1}, {x = 1}",
    "t, u",
    "local sum = 0 for i = 1, 3 do sum += t.x u.x = i end return sum",
    "p, q",
    "p.x = 9",
    "p, p",
  ],
  "an inlined closure writes a local": [
    "",
    "a",
    "local n = a local add = @native function() n += 1 end add() add() return n",
    "1",
    "",
    "5",
  ],
  "whole numbers make minus zero": [
    "",
    "s",
    "local n = #s return 1 / -n, 1 / (n * -1), 1 / (n % 3), 1 / (n // 2)",
    "'a'",
    "",
    "''",
  ],
  "whole numbers pass 2^53": [
    "",
    "a",
    "local n = bit32.bnot(a) return n * n + 1, n * 4194304 + 1",
    "-2",
    "",
    "0",
  ],
  "a map's field moves": [
    MAP,
    "t",
    "t.k7 += 1 return t.k7",
    "t",
    `for i = 201, 999 do t["k" .. i] = i end`,
  ],
  "a protected call fails": [
    "local function risky(a) return a + 1 end",
    "a",
    "local ok, value = pcall(risky, a) return ok, value",
    "1",
    "",
    "{}",
  ],
  "a protected call yields": [
    `local function maybe(a) return a and coroutine.yield(1) end
     @native local function guarded(a) local ok, value = pcall(maybe, a) return ok, value end
     local function finish(a) local go = coroutine.wrap(guarded) go(a) return a and go(7) end`,
    "a",
    "local ok, value = finish(a) return ok, value",
    "false",
    "",
    "true",
  ],
  "next reaches the end": [
    "local t = {x = 1}",
    "k",
    "local key, value = next(t, k) return key, value",
    "nil",
    "",
    "'x'",
  ],
  "min and max meet NaN": [
    "",
    "a",
    "return math.isnan(math.min(a, 1)), math.isnan(math.max(1, a))",
    "2",
    "",
    "0/0",
  ],
};

describe("compiled code leaves with the interpreter's answer when", () => {
  test.each(Object.entries(GUARDED))("%s", async (_, parts) => {
    expect(await exitsAfterUpset(parts)).toBeGreaterThan(0);
  });
});

describe("compiled code stays with the interpreter's answer when", () => {
  test.each(Object.entries(UNGUARDED))("%s", async (_, parts) => {
    expect(await exitsAfterUpset(parts)).toBe(0);
  });
});
