// Each metamethod is made hot on each kind of object, and then something about it changes.

import { describe, expect, test } from "vitest";
import { sampleOf } from "../support/sample.ts";
import { operationsOf, runBoth } from "./support.ts";

/** `[event, what its function returns, an expression of a and b that calls it]` */
const USES = [
  ["index", "n", "a.x"],
  ["index", "n", "a[n]"],
  ["index", "count", "a:method(two())"],
  ["newindex", "n", "(function() a.x, a[n] = 1, 2 end)()"],
  ["call", "n, 2", "a(1, 2)"],
  ["len", "n", "#a"],
  ["add", "n", "a + b"],
  ["mul", "n", "2 * a"],
  ["concat", "n", "'x' .. a"],
  ["eq", "n % 2 == 0", "a == b"],
  ["lt", "n % 2 == 0", "a < b"],
  ["lt", "n % 2 == 0", "a <= b"],
  ["le", "n % 2 == 0", "a <= b"],
  [
    "iter",
    "step, n % 3, 0",
    "(function() local sum = 0 for i in a do sum += i end return sum end)()",
  ],
  ["namecall", "n", "a:method(two())"],
];

const OWNERS = {
  tables: "local events = {} local a, b = setmetatable({}, events), setmetatable({}, events)",
  "tables whose metatable is a dictionary":
    "local events = { [true] = 1 } local a, b = setmetatable({ 1 }, events), setmetatable({}, events)",
  heirs: `local events = {} local last = setmetatable({}, events)
    local a = setmetatable({}, { __index = last, __newindex = last }) local b = a`,
  userdata: "local a = newproxy(true) local events, b = getmetatable(a), a",
  records: "record events { y } local a, b = events { y = 1 }, events { y = 2 }",
};

function applies(owner, event) {
  if (event === "namecall") return owner === "userdata";
  const isAccess = event.endsWith("index");
  return owner === "heirs" ? isAccess : owner !== "records" || !isAccess;
}

/** One after the other. The metamethod calls `mode` if that is set. */
const UPSETS = [
  "mode = function() return debug.traceback(), coroutine.isyieldable() end",
  "mode = function() local function down(depth) return depth > 0 and down(depth - 1) end return down(400) end",
  "mode = function() return pcall(error) end",
  "mode = error",
  "mode = function() return if n % 300 ~= 0 then f(a, b) else nil end",
  "mode = nil isEmpty = true",
  "events[name] = function() return 1, 2, 3 end",
  "events[name] = select",
  "events[name] = nil",
  "a, b = 1, 2",
];

const programOf = (owner, [event, result, use], padding) => `
  ${OWNERS[owner]}
  local name, n, mode, isEmpty, last = "__${event}", 0, nil, false, {}
  @native local function two() return 1, 2 end
  @native local function count(...) return select("#", ...) end
  @native local function step(limit, i) if i < limit then return i + 1 end end
  events.__${event} = @native function(...)
    n += 1
    if mode then last = table.pack(mode()) ${padding} end
    if isEmpty then return end
    return ${result}
  end
  @native local function f(a, b) return ${use.replaceAll("function", "@native function")} end
  local function try(times) for _ = 1, times do print(coroutine.resume(coroutine.create(f), a, b)) print(unpack(last)) end end
  try(40)
  ${UPSETS.map((upset) => `${upset} try(3)`).join("\n")}`;

/** So much code keeps a function from being inlined. */
const BULK = "n = n + 0 ".repeat(60);

describe.each(Object.keys(OWNERS))("the metamethods of %s", (owner) => {
  test.each(sampleOf(USES.filter(([event]) => applies(owner, event))))(
    "__%s giving %s for %s",
    async (...use) => {
      for (const padding of owner === "tables" ? ["", BULK] : [""]) {
        const { units } = await runBoth(programOf(owner, use, padding));
        expect(units.map(({ name }) => name)).toContain("f");
      }
    },
  );
});

test("a proxy whose metamethods write and call costs no slow path", async () => {
  const { loop } = await operationsOf(
    `local data, writes = { x = 1 }, 0
    @native local function note() writes += 1 end
    local proxy = setmetatable({}, {
      __index = @native function(_, key) return data[key] end,
      __newindex = @native function(_, key, value) data[key] = value note() end,
    })
    @native local function f() for i = 1, 8 do proxy.x += i end return writes end`,
    "f()",
  );
  expect(loop).not.toMatch(/runSlowly|call indirect/);
});
