import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Luau, LuauError, LuauTable, Tuple, Vector } from "../../src/index.ts";
import { synchronousJit } from "../support/tiers.ts";

function revoked(target) {
  const { proxy, revoke } = Proxy.revocable(target, {});
  revoke();
  return proxy;
}

const explode = () => {
  throw revoked({});
};
const touchy = (target) => new Proxy(target, new Proxy({}, { get: () => explode }));
const fake = (type, members) => Object.defineProperties(Object.create(type.prototype), members);
const withLength = (length) =>
  new Proxy([], { get: (_, key) => (key === "length" ? length : undefined) });

const VALUES = {
  "a revoked Proxy": () => revoked({}),
  "a revoked Proxy of a function": () => revoked(() => {}),
  "a Proxy whose every trap throws": () => touchy({}),
  "a LuauError whose fields throw": () => fake(LuauError, { message: { get: explode } }),
  "a LuauError without a message": () => fake(LuauError, { message: { value: Symbol("") } }),
  "a LuauError of a revoked Proxy": () => new LuauError("runtime", "x", { value: revoked({}) }),
  "a LuauError of a false handle": () =>
    new LuauError("runtime", "x", { value: fake(LuauTable, {}) }),
  "a false handle": () => fake(LuauTable, {}),
  "a false Tuple": () => fake(Tuple, { values: { value: { length: -2 } } }),
  "a Vector of bigints": () => [new Vector(1n, 2n)],
  "a false Map": () => Object.create(Object.create({ [Symbol.toStringTag]: "Map", size: -1 })),
  "an array of 2³¹ holes": () => Object.assign([], { length: 2 ** 31 }),
  "an array of a fractional length": () => withLength(1.5),
  "an array of a length that changes": () => {
    let length = 0;
    return withLength({ valueOf: () => ++length });
  },
  "the exception of another wasm module": () =>
    new WebAssembly.Exception(new WebAssembly.Tag({ parameters: [] }), []),
  "a trap of another wasm module": () => new WebAssembly.RuntimeError("unreachable"),
  "a symbol": () => Symbol("thrown"),
  undefined: () => undefined,
};

/** Each way in which the host's code can hand a script something, by the script that asks for it. */
const USES = [
  "f()",
  "thing:method()",
  "local _ = thing.field",
  "thing.field = 1",
  "local _ = thing + 1",
  "for _ in thing do break end",
  "tostring(thing)",
  "print()",
  "warn()",
  "os.time()",
  "require('module')",
  "later()",
  "nested()",
  "task.spawn(error)",
];

function vmWith(act) {
  class Thing {}
  const options = { print: act, warn: act, clock: act, resolveModule: act, onTaskError: act };
  const vm = Luau.createSync({ ...options, jit: "off" });
  onTestFinished(() => vm.dispose());
  vm.defineClass(Thing, {
    methods: { method: act },
    properties: { field: { get: act, set: act } },
    operators: { add: act, iter: act, tostring: act },
  });
  vm.globals.set("thing", new Thing());
  vm.globals.set("f", act);
  vm.globals.set("later", async () => act());
  vm.globals.set("nested", () => ({
    get inner() {
      return act();
    },
  }));
  return vm;
}

describe.each(Object.entries(VALUES))("%s", (_, make) => {
  const raise = () => {
    throw make();
  };

  test("is an error with a message, wherever it is thrown", async () => {
    const vm = vmWith(raise);
    for (const use of USES) {
      const source = `local ok, message = pcall(function() ${use} end) return ok, type(message)`;
      expect(await vm.runAsync(source, { all: true }), use).toEqual([false, "string"]);
    }
    expect(() => vm.run("f()")).toThrow(LuauError);
    expect(vm.run("return 1")).toBe(1);
  });

  test("leaves the VM whole, wherever it is returned", async () => {
    const vm = vmWith(make);
    for (const use of USES) {
      const source = `pcall(function() ${use} end) collectgarbage() return "on"`;
      expect(await vm.runAsync(source), use).toBe("on");
    }
  });
});

test("a value that has no text is said to have failed", () => {
  const source = "return select(2, pcall(f))";
  expect(vmWith(explode).run(source)).toBe("a host function failed");
});

test("an array that no table could hold is refused", () => {
  const vm = vmWith(() => {});
  expect(() => vm.globals.set("list", VALUES["an array of 2³¹ holes"]())).toThrow(
    "cannot pass a collection of 2147483648 items to Luau (at list)",
  );
});

test("a dump function that throws is logged, and the script goes on", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { compiler } = await synchronousJit({ mode: "all" });
  const dump = { ir: explode, wasm: explode };
  const vm = Luau.createSync({ jit: "all", jitThreshold: 0, compiler, dump });
  expect(vm.run("return 1")).toBe(1);
  expect(log).toHaveBeenCalledTimes(2);
});
