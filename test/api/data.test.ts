import { describe, expect, test } from "vitest";
import { Luau, LuauBufferView, Tuple, Vector } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

const KEYS = "local keys = {} for key in ... do table.insert(keys, key) end return keys";
const named = (count, make = (index) => index) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`key${index}`, make(index)]));

onEveryTier("data going in", (create) => {
  test.each([1, 3, 14, 15, 128, 129])(
    "an object of %i fields is as if a script had made it",
    async (count) => {
      const vm = await create();
      const object = named(count, (index) => (index % 2 ? `text ${index}` : [index]));
      const literal = `{ ${Object.keys(object).map((key) => `["" .. ${JSON.stringify(key)}] = 1`)} }`;
      const keysOf = vm.load(KEYS);
      for (let turn = 0; turn < 2; turn++) {
        const table = vm.createTable(object);
        expect(keysOf(table).toJS()).toEqual(keysOf(vm.run(`return ${literal}`)).toJS());
        expect(Object.keys(table.toJS())).toEqual(keysOf(table).toJS());
        expect(table.set("more", 1).toJS()).toEqual({ ...object, more: 1 });
      }
    },
  );

  test("objects with like keys keep their own", async () => {
    const rows = [{ a: 1, b: 2 }, { a: 3, c: 4 }, { a: 5 }, { b: 6, a: 7 }, { a: 8, b: 9, c: 0 }];
    rows.push(...Array.from({ length: 300 }, (_, index) => ({ a: index, [`k${index}`]: true })));
    expect((await create()).createTable(rows).toJS()).toEqual(rows);
  });

  test("keys that are the same bytes are one key", async () => {
    const table = (await create()).createTable({ "\ud800": 1, "\ud801": 2 });
    expect([...table]).toEqual([["\ufffd", 2]]);
  });

  test("a getter may run the VM, collect, grow its memory and delete a field", async () => {
    const vm = await create();
    const row = (id) => ({
      before: { name: `before ${id}` },
      get busy() {
        vm.run("for _ = 1, 32 do grown = { buffer.create(2 ^ 15), grown } end");
        vm.collect();
        delete this.gone;
        return [`busy ${id}`];
      },
      gone: 1,
      after: { name: `after ${id}` },
    });
    const copy = (id) => ({
      before: { name: `before ${id}` },
      busy: [`busy ${id}`],
      after: { name: `after ${id}` },
    });
    const table = vm.createTable([1, 2, 3].map(row));
    vm.collect();
    expect(table.toJS()).toEqual([1, 2, 3].map(copy));
  });

  test("names and shapes are not remembered past a collection or a restore", async () => {
    const vm = await create();
    const snapshot = vm.snapshot();
    for (let turn = 0; turn < 12; turn++) {
      const value = { [`key${turn % 5}`]: `text${turn}`, other: turn };
      const table = vm.createTable(value);
      expect(table.toJS()).toEqual(value);
      table.dispose();
      if (turn < 6) vm.collect();
      else vm.restore(snapshot);
    }
  });

  test("a refusal names the path", async () => {
    const vm = await create();
    const take = vm.load("return");
    const bad = { rows: [{}, { "made at": new Map([[3, { when: new Date() }]]) }] };
    expect(() => take(1, bad)).toThrow(`defineClass (at args[1].rows[1]["made at"][3].when)`);
    expect(() => vm.globals.set("config", { id: Symbol() })).toThrow("(at config.id)");
    expect(() => take([2n ** 64n])).toThrow("64-bit integer (at args[0][0])");
    expect(() => take({ map: new Map([[null, 1]]) })).toThrow("null to Luau (at args[0].map)");
    vm.globals.set("one", () => [new Set()]).set("two", () => new Tuple(1, { set: new Set() }));
    expect(failureOf(() => vm.run("one()")).message).toContain("(at result[0])");
    expect(failureOf(() => vm.run("two()")).message).toContain("(at results[1].set)");
    let deep = [new Date()];
    for (let depth = 0; depth < 1000; depth++) deep = { next: deep };
    expect(() => take(deep)).toThrow(/\(at args\[0\](\.next){7}…(\.next){7}\[0\]\)$/);
  });

  test("a class can go in by value", async () => {
    const vm = await create();
    class Row {
      at = new Date(5000);
      get hidden() {
        return 1;
      }
    }
    class Special extends Row {}
    class Point {}
    vm.defineClass(Row, { byValue: true });
    vm.defineClass(Date, { byValue: (date) => date.getTime() });
    vm.defineClass(Point, { byValue: () => new Vector(1, 2) });
    const [first, second] = [new Row(), new Special()];
    Object.assign(first, { friend: second, place: new Point() });
    second.friend = first;
    const [one, two] = vm.createTable([first, second]).toJS();
    expect(one).toEqual({ at: 5000, friend: two, place: new Vector(1, 2) });
    expect(one.friend).toBe(two);
    expect(two.friend).toBe(one);

    const fork = await Luau.create({ snapshot: vm.snapshot() });
    fork.globals.set("now", () => new Date(7));
    expect(fork.run("return now()")).toBe(7);
  });

  test("a bad conversion is refused", async () => {
    const vm = await create();
    expect(() => vm.defineClass(Date, { byValue: "iso" })).toThrow("must be true or a function");
    expect(() => vm.defineClass(Date, { byValue: true, methods: {} })).toThrow(
      "cannot have members",
    );
    expect(() => vm.defineClass(Object, { byValue: true })).toThrow("each class by itself");
    vm.defineClass(Date, { byValue: (date) => new Date(date) });
    expect(() => vm.createTable([new Date()])).toThrow("must not give a Date (at contents[0])");
  });
});

describe("toJS", () => {
  const table = (source) => Luau.createSync().run(`return ${source}`);
  const SAMPLE = "{ list = { 5 }, ids = { [4] = true }, none = {} }";

  test.each([
    [{}, { list: [5], ids: new Map([[4, true]]), none: [] }],
    [
      { empty: "object", mixed: "object" },
      { list: [5], ids: { 4: true }, none: {} },
    ],
    [{ tables: "object" }, { list: { 1: 5 }, ids: { 4: true }, none: {} }],
    [
      { tables: "map", empty: "array", at: { "": "object" } },
      { list: new Map([[1, 5]]), ids: new Map([[4, true]]), none: [] },
    ],
    [{ at: { "*": "object", list: "array" } }, { list: [5], ids: { 4: true }, none: {} }],
  ])("follows %j", (options, copy) => {
    expect(table(SAMPLE).toJS(options)).toStrictEqual(copy);
  });

  test("goes by the keys that have values, wherever the table keeps them", () => {
    const copy = table(`(function()
      local backwards, emptied, cleared = {}, { a = 1 }, { 1, 2, 3, a = 1 }
      for index = 3, 1, -1 do backwards[index] = index end
      emptied.a, cleared.a, cleared[3] = nil, nil, nil
      return { backwards, emptied, cleared, { [0] = 1 }, { [vector.one] = 1 } }
    end)()`).toJS();
    const byVector = new Map([[new Vector(1, 1, 1), 1]]);
    expect(copy).toStrictEqual([[1, 2, 3], [], [1, 2], new Map([[0, 1]]), byVector]);
  });

  test("follows paths through lists, records and shared tables", () => {
    const copy = Luau.createSync()
      .run(`record Box(inside) local shared = {} return { Box(shared), Box(shared), Box(shared) }`)
      .toJS({ at: { "*.inside": "object", "2.inside": "map", 3: "map" } });
    expect(copy).toStrictEqual([{ inside: {} }, { inside: new Map() }, new Map([["inside", {}]])]);
  });

  test("names the table that cannot be what is asked", () => {
    const nested = (source, kind) => () =>
      table(`{ a = { ${source} } }`).toJS({ at: { "a.*": kind } });
    expect(nested("{ 1, nil, 3 }", "array")).toThrow(
      "table.a[1] as an array: its keys are not 1 to n",
    );
    expect(nested("{ [true] = 1 }", "object")).toThrow(
      "table.a[1] as an object: it has the key true",
    );
    expect(nested(`{ 1, ["1"] = 2 }`, "object")).toThrow(`two of its keys are "1"`);
  });

  test("leaves tables that are keys as they were, even if it fails", () => {
    const vm = Luau.createSync();
    const all = vm.run(`keys, byKey = {}, {}
      for index = 1, 20 do keys[index] = {} byKey[keys[index]] = index end
      return { keys, keys, { {}, { [true] = 1 } } }`);
    const [first, second] = all.toJS();
    expect([first === second, new Set(first).size]).toEqual([true, 20]);
    expect(() => all.toJS({ mixed: "object" })).toThrow(TypeError);
    expect(() => all.toJS({ mixed: "object", at: { "1.*": "map" } })).toThrow(TypeError);
    vm.run("for index, key in keys do assert(byKey[key] == index) end");
  });

  test("refuses an option that it does not know", () => {
    expect(() => table("{}").toJS({ emtpy: "map" })).toThrow('unknown option "emtpy"');
    expect(() => table("{}").toJS({ tables: "array" })).toThrow('must be "object" or "map"');
    expect(() => table("{}").toJS({ at: { a: "list" } })).toThrow('at["a"] must be');
  });

  test("is what JSON.stringify writes", () => {
    const vm = Luau.createSync();
    const json = (source) => JSON.stringify(vm.run(`record Point(x, y) return ${source}`));
    expect(json(`{ 1, { [7] = "a" }, Point(2), buffer.fromstring("ab") }`)).toBe(
      `[1,{"7":"a"},{"x":2},[97,98]]`,
    );
    expect([json("Point(1, 2)"), json("buffer.create(1)")]).toEqual([`{"x":1,"y":2}`, "[0]"]);
    expect(() => json("{ coroutine.create(print) }")).toThrow("cannot write a Luau thread as JSON");
    expect(() => json("newproxy()")).toThrow("cannot write a Luau userdata as JSON");
    expect(() => json("{ [{}] = 1 }")).toThrow("it has the key <object>");
  });
});

describe("a view of a buffer", () => {
  test("stays valid when the memory grows", () => {
    const vm = Luau.createSync();
    const buffer = vm.createBuffer(32);
    const view = buffer.view(Float64Array, 8, 2);
    const kept = view.array;
    vm.run("grown = buffer.create(2 ^ 24)");
    expect(kept).toHaveLength(0);
    view[0] = 1.5;
    view.set(1, 2.5);
    const sum = vm.load("return buffer.readf64(..., 8) + buffer.readf64(..., 16)");
    expect([sum(buffer), view[1], view.get(0), view.length]).toEqual([4, 2.5, 1.5, 2]);
    expect([[...view], JSON.stringify(view)]).toEqual([[1.5, 2.5], "[1.5,2.5]"]);
    expect(view).toBeInstanceOf(LuauBufferView);
    expect(buffer.view(BigInt64Array).get(3)).toBe(0n);
  });

  test("drops no write silently", () => {
    const buffer = Luau.createSync().createBuffer(9);
    const view = buffer.view(Int32Array);
    for (const index of [2, -1, 0.5, NaN]) {
      expect(() => view.set(index, 1)).toThrow(RangeError);
      expect(() => (view[index] = 1)).toThrow(RangeError);
      expect(() => view.get(index)).toThrow(RangeError);
    }
    expect(view[2]).toBeUndefined();
    expect(() => buffer.view(Int32Array, 2)).toThrow("a multiple of 4");
    expect(() => buffer.view(Int32Array, 4, 2)).toThrow("from 0 to 1");
    expect(() => buffer.view(DataView)).toThrow("the class of a typed array");
  });

  test("ends with its handle, its snapshot or its VM", () => {
    const vm = Luau.createSync();
    const [disposed, kept] = [vm.createBuffer(1), vm.createBuffer(1)];
    const snapshot = vm.snapshot();
    const views = [disposed, vm.createBuffer(1), kept].map((buffer) => buffer.view(Uint8Array));
    views[2].set(0, 9);
    disposed.dispose();
    vm.restore(snapshot);
    expect(() => views[0].set(0, 1)).toThrow("has been disposed");
    expect(() => views[1].set(0, 1)).toThrow("newer than the snapshot");
    expect(views[2].get(0)).toBe(0);
    vm.dispose();
    expect(() => views[2][0]).toThrow("the VM has been disposed");
  });
});
