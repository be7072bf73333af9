import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { bytesToString, LuauBuffer, LuauHandle, LuauTable } from "../../src/index.ts";
import { stringToBytes, Tuple, Vector } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

onEveryTier("values", (create) => {
  test("simple values keep their types both ways", async () => {
    const echo = (await create()).run("return function(x) return { type(x), x } end");
    const cases = [
      [true, "boolean"],
      [false, "boolean"],
      [-0, "number"],
      [NaN, "number"],
      ["", "string"],
      ["\ufeffé😀\0", "string"],
      ["long ".repeat(100), "string"],
      [-(2n ** 63n), "integer"],
      [2n ** 63n - 1n, "integer"],
      [new Vector(1, 2.5, -3), "vector"],
    ];
    for (const [value, type] of cases) expect(echo(value).toJS()).toStrictEqual([type, value]);
    expect(echo(null).toJS()).toEqual(["nil"]);
    expect(echo(undefined).toJS()).toEqual(["nil"]);
    expect(() => echo(2n ** 63n)).toThrow("does not fit");
    expect(() => echo(Symbol())).toThrow("symbol");
  });

  test("arrays, objects and Maps are real tables", async () => {
    const vm = await create();
    const result = vm.run(
      `local list, object, map = ...
       table.sort(list)
       table.insert(list, #list)
       return table.concat(list, ","), object.inner.x, map[true], map[2], getmetatable(list)`,
      { args: [[3, 1, 2], { inner: { x: 7 } }, new Map([[true, "yes"]]).set(2, "two")], all: true },
    );
    expect(result).toEqual(["1,2,3,3", 7, "yes", "two", undefined]);
    expect(() => vm.createTable(new Map([[NaN, 1]]))).toThrow("the key NaN");
    expect(() => vm.createTable(5)).toThrow("expected an array");
  });

  test("a Map and an ArrayBuffer of another context are taken too", async () => {
    const args = runInNewContext("[new Map([[1, 'one']]), new ArrayBuffer(3)]");
    const read = "local map, bytes = ... return map[1] .. buffer.len(bytes)";
    expect((await create()).run(read, { args })).toBe("one3");
  });

  test("cycles and shared parts survive both ways", async () => {
    const vm = await create();
    const shared = [1];
    const value = { a: shared, b: shared, byKey: new Map([[shared, 5]]) };
    value.self = value;
    const check = "local t = ... assert(t.self == t and t.a == t.b and t.byKey[t.a] == 5) return t";
    const copy = vm.run(check, { args: [value] }).toJS();
    expect(copy.self).toBe(copy);
    expect(copy.a).toBe(copy.b);
    expect(copy.byKey.get(copy.a)).toBe(5);
  });

  test("a table is a live handle", async () => {
    const vm = await create();
    const table = vm.run("t = setmetatable({ 10, 20, x = 1 }, { __index = { y = 2 } }) return t");
    expect(table).toBeInstanceOf(LuauTable);
    expect([table.length, table.get(2), table.get("y"), table.get("z")]).toEqual([
      2,
      20,
      2,
      undefined,
    ]);
    table.set(3, 30).set("x", null);
    expect(vm.run("return #t, t.x", { all: true })).toEqual([3, undefined]);
    expect([...table].flat()).toEqual([1, 10, 2, 20, 3, 30]);
    expect(table.equals(vm.globals.get("t"))).toBe(true);
    expect(table.equals(vm.createTable())).toBe(false);
    expect(failureOf(() => table.set(null, 1)).message).toBe("table index is nil");
    expect(failureOf(() => vm.globals.get("math").set("pi", 3)).message).toContain("readonly");
  });

  test("toJS chooses an array, an object or a Map", async () => {
    const table = (await create()).run("return { {}, { a = 1 }, { 1, nil, 3 }, { [1.5] = 1, 2 } }");
    expect(table.toJS()).toStrictEqual([
      [],
      { a: 1 },
      new Map().set(1, 1).set(3, 3),
      new Map().set(1, 2).set(1.5, 1),
    ]);
  });

  test("__proto__ is only a key", async () => {
    const vm = await create();
    const copy = vm.run("return { __proto__ = { polluted = true }, constructor = 1 }").toJS();
    expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
    expect(Object.keys(copy).sort()).toEqual(["__proto__", "constructor"]);
    const read = vm.load("local t = ... return t.__proto__, t.constructor, t.toString");
    expect(vm.run(read, { args: [{}], all: true })).toEqual([undefined, undefined, undefined]);
    expect(read(JSON.parse('{ "__proto__": 4 }'))).toBe(4);
    expect(() => read(globalThis)).toThrow(TypeError);
    expect(() => read(new Date())).toThrow("an instance of Date");
  });

  test("any bytes survive a round trip", async () => {
    const vm = await create();
    const text = vm.run("s = '' for i = 255, 0, -1 do s ..= string.char(i) end return s .. 'é'");
    expect(vm.run("return ... == s .. 'é'", { args: [text] })).toBe(true);
    expect([...stringToBytes(text)].slice(0, 2)).toEqual([255, 254]);
  });

  test("buffers are shared in place", async () => {
    const vm = await create();
    const buffer = vm.createBuffer(4);
    buffer.bytes[1] = 9;
    const bump = vm.load("local b = ... buffer.writeu8(b, 2, buffer.readu8(b, 1) + 1) return b");
    expect(bump(buffer)).toBeInstanceOf(LuauBuffer);
    vm.run("big = buffer.create(2^24)");
    expect([...buffer.bytes]).toEqual([0, 9, 10, 0]);
    const view = new Uint16Array([1, 2, 3]).subarray(1);
    expect(vm.createTable([view]).toJS()).toEqual([Uint8Array.of(2, 0, 3, 0)]);
    expect(vm.createBuffer(vm.globals.get("big").bytes).bytes.length).toBe(2 ** 24);
  });

  test("functions cross both ways and keep their identity", async () => {
    const vm = await create();
    const divide = (a, b) => new Tuple(Math.floor(a / b), a % b);
    vm.globals
      .set("divide", divide)
      .set("again", divide)
      .set("apply", (f, ...rest) => f(...rest));
    expect(vm.globals.get("divide")).toBe(divide);
    const script = "return divide == again, apply(math.max, 1, 5, 3), divide(7, 2)";
    expect(vm.run(script, { all: true })).toEqual([true, 5, 3, 1]);
    expect(vm.run("return type((...)())", { args: [() => {}] })).toBe("nil");
    expect(vm.globals.get("loadstring")("return 3")()).toBe(3);
    const many = Array.from({ length: 500 }, (_, index) => index);
    expect(vm.run("return ...", { args: many, all: true })).toEqual(many);
  });

  test("a coroutine is an opaque handle, and handles stay in their VM", async () => {
    const [vm, other] = [await create(), await create()];
    const thread = vm.run("return coroutine.create(function() return 8 end)");
    expect(thread).toBeInstanceOf(LuauHandle);
    expect(vm.run("return select(2, coroutine.resume(...))", { args: [thread] })).toBe(8);
    expect(() => other.globals.set("t", vm.createTable())).toThrow("another VM");
    expect(other.run("return (...)(2)", { args: [vm.load("return ... * 2")] })).toBe(4);
  });

  test("code that is loaded already sees globals change", async () => {
    const vm = await create();
    vm.globals.set("speed", 1).set("config", { gravity: 2 });
    const read = vm.load("return speed + config.gravity + math.abs(-10)");
    for (let turn = 0; turn < 50; turn++) expect(read()).toBe(13);
    vm.globals.set("speed", 100).get("config").set("gravity", 200);
    expect(read()).toBe(310);
    vm.globals.set("math", { abs: () => 0 });
    expect(read()).toBe(300);

    const second = await create();
    const kind = second.load("return type(1)");
    second.run("function type() return 'mine' end");
    expect(kind()).toBe("mine");
  });
});

onEveryTier(
  "deep values",
  (create) => {
    test("depth is no obstacle", async () => {
      let value = [];
      for (let depth = 0; depth < 50_000; depth++) value = [value];
      let depth = 0;
      for (let copy = (await create()).createTable(value).toJS(); copy[0]; copy = copy[0]) depth++;
      expect(depth).toBe(50_000);
    });
  },
  { stress: false },
);

test("bytes and strings correspond, around every edge of UTF-8", () => {
  const edges = [
    0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbd, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4,
  ];
  for (let code = 0; code < edges.length ** 4; code++) {
    const digit = (place) => edges[Math.floor(code / edges.length ** place) % edges.length];
    const bytes = Uint8Array.from([0, 1, 2, 3], digit);
    if (Buffer.compare(stringToBytes(bytesToString(bytes)), bytes) !== 0)
      expect.unreachable(`${bytes}`);
  }
  expect(bytesToString(Uint8Array.of(0xff, 0xc3, 0xa9, 0xf0, 0x9f, 0x92, 0x80))).toBe("\udcffé💀");
});
