// What a save keeps of a VM's state, and what a restore refuses.

import { describe, expect, test } from "vitest";
import { failureOf } from "../api/support.ts";
import { IS_THOROUGH } from "../support/sample.ts";
import { movedAfter, newVm } from "./support.ts";

describe("a restore", () => {
  test("keeps weak tables weak", () => {
    const vm = movedAfter(`kept, going = {}, {}
      keys = setmetatable({ [kept] = 1, [going] = 2 }, { __mode = "k" })
      values = setmetatable({ kept, going }, { __mode = "v" })`);
    const probe =
      "return keys[kept], values[1] == kept, values[2] ~= nil, next(keys, (next(keys))) ~= nil";
    expect(vm.run(probe, { all: true })).toEqual([1, true, true, true]);
    vm.run("going = nil");
    vm.collect();
    expect(vm.run(probe, { all: true })).toEqual([1, true, false, false]);
  });

  test.each([IS_THOROUGH ? 1e6 : 1e5])("takes a list that is %i deep", (depth) => {
    const vm = movedAfter(`for index = 1, ${depth} do list = { list } end`);
    expect(vm.run("local depth = 0 while list do list = list[1] depth += 1 end return depth")).toBe(
      depth,
    );
  });

  test("takes a coroutine that is as deep as one can be", () => {
    const vm =
      movedAfter(`local function down(n) local own = n local function get() return own end own += 0
        return (n == 0 and coroutine.yield() or down(n - 1)) + get() end
      co = coroutine.wrap(down) co(19990)`);
    expect(vm.run("return co(1)")).toBe(1 + (19990 * 19991) / 2);
  });

  test("keeps the order of tables for which the tree of shapes has no room", () => {
    const fill = (prefix) =>
      `all = {} for i = 1, 1100 do all[i] = loadstring(\`local t = \\{} t.${prefix}{i} = 1 t.b = 2 t.c = 3 return t\`)() end`;
    const [vm, other] = [newVm(), newVm()];
    vm.run(fill("a"));
    other.run(fill("z"));
    other.restore(vm.save());
    const order =
      "local keys = {} for _, t in all do t.d = 4 for k in t do table.insert(keys, k) end end return table.concat(keys)";
    expect(other.run(order)).toBe(vm.run(order));
  });

  test("takes the VM back, with the sequence numbers of its builtins", () => {
    const vm = newVm();
    vm.run("tostring(print) collectgarbage('stop')");
    const bytes = vm.save();
    const probe =
      "x = (x or 0) + 1 return x, tostring(pairs), tostring(print), tostring({}), math.random(1e9), collectgarbage('isrunning')";
    const expected = vm.run(probe, { all: true });
    vm.restore(bytes);
    expect(vm.run(probe, { all: true })).toEqual(expected);
  });

  test("gives the same bytes when it is saved again", () => {
    const vm = newVm();
    vm.run("t = { 1, 2, x = {}, [{}] = print } task.delay(1, function() return t end)");
    const [bytes, other] = [vm.save(), newVm()];
    other.restore(bytes);
    expect(other.save()).toEqual(bytes);
  });

  test("can be followed by snapshots, and undone by an earlier one", () => {
    const vm = newVm();
    const table = vm.run("x = 'before' return { 1 }");
    const [before, other] = [vm.snapshot(), newVm()];
    other.run("x = 'saved'");
    vm.restore(other.save());
    const after = vm.snapshot();
    vm.restore(before);
    expect([vm.globals.get("x"), table.get(1)]).toEqual(["before", 1]);
    vm.restore(after);
    expect(vm.globals.get("x")).toBe("saved");
  });

  test("counts a task's time from the clock of a VM that runs in real time", () => {
    const vm = newVm();
    vm.run("task.delay(1000, print)");
    vm.tick(400);
    const other = newVm(undefined, { realTime: true });
    other.restore(vm.save());
    expect(Math.ceil(other.timeToNextTask() / 100)).toBe(6);
  });

  test("takes a Buffer at any offset, an ArrayBuffer, and a line ending after the save", () => {
    const vm = newVm();
    vm.run("x = 1");
    const bytes = vm.save();
    for (const file of [
      Buffer.from([0, ...bytes]).subarray(1),
      bytes.buffer,
      Buffer.from([...bytes, 13, 10]),
    ]) {
      const other = newVm();
      other.restore(file);
      expect(other.globals.get("x")).toBe(1);
    }
  });

  test("again and again takes no more memory", () => {
    const vm = newVm();
    vm.run("function f() end all = {} for i = 1, 2000 do all[i] = { i } end");
    const bytes = vm.save();
    const sizeAfter = (count) => (
      Array.from({ length: count }, () => vm.restore(bytes)),
      vm.stats().reservedBytes
    );
    expect(sizeAfter(20)).toBe(sizeAfter(60));
  });
});

describe("a save is refused, and the VM left as it was", () => {
  function refusalOf(edit, options) {
    const original = newVm();
    original.run("all = {} for i = 1, 20000 do all[i] = { i } end");
    const vm = newVm(undefined, options);
    const next = vm.run(
      "x = 0 task.delay(1, function() x = 10 end) return function() x += 1 return x end",
    );
    const { steps } = vm.stats();
    const error = failureOf(() => vm.restore(edit(original.save())));
    expect(vm.stats().steps).toBe(steps);
    expect([next(), vm.tick(1), next(), vm.globals.get("all")]).toEqual([1, false, 11, undefined]);
    return `${error.kind}: ${error.message}`;
  }

  test.each([
    ["empty", () => new Uint8Array(), /not a save/],
    ["a script", () => Buffer.from("return 1"), /not a save/],
    ["cut in its header", (bytes) => bytes.subarray(0, 20), /cut short/],
    ["cut by a byte", (bytes) => bytes.subarray(0, -1), /cut short: it has \d+ of its \d+ bytes/],
    ["damaged", (bytes) => bytes.with(5000, bytes[5000] ^ 1), /damaged: its checksum/],
    ["followed by another", (bytes) => Buffer.concat([bytes, bytes]), /stray bytes/],
    [
      "too new",
      (bytes) => bytes.with(8, 2),
      /has version 2 of the format, and this release reads up to version 1/,
    ],
  ])("if it is %s", (_, edit, pattern) => {
    const refusal = refusalOf(edit);
    expect(refusal).toMatch(/^save: cannot restore: /);
    expect(refusal).toMatch(pattern);
  });

  test.each([500_000, 1_000_000])("if it does not fit in %i bytes", (memoryBytes) => {
    expect(refusalOf((bytes) => bytes, { limits: { memoryBytes } })).toBe(
      `memory: cannot restore: not enough memory; the save needs more than the limit of ${memoryBytes} bytes`,
    );
  });
});

test("a save that fits is restored over a state that fills the memory too, and the limit holds afterwards", () => {
  const vm = newVm(undefined, { limits: { memoryBytes: 1_000_000 } });
  vm.run("all = {} for i = 1, 10000 do all[i] = { i } end");
  const bytes = vm.save();
  for (let count = 0; count < 3; count++) vm.restore(bytes);
  expect(vm.run("return #all")).toBe(10000);
  expect(failureOf(() => vm.run("for i = 1, 10000 do all[i] = { all[i] } end")).kind).toBe(
    "memory",
  );
});
