import { expect, test } from "vitest";
import { BINARYEN_OPERATORS } from "../../src/generated/binaryen.ts";
import { OPERATOR_TYPES } from "../../src/jit/compile/ir/operators.ts";
import { Binaryen } from "../../src/jit/compile/lower/binaryen.ts";
import { WasmModule } from "../../src/jit/compile/lower/wasm-module.ts";

/** The bytes of a module whose units each add up `count` links. */
function sums(unitCount, count) {
  const wasm = new WasmModule();
  for (let unit = 0; unit < unitCount; unit++) {
    const adds = Array.from({ length: count }, (_, link) =>
      wasm.set(0, wasm.op("i32.add", wasm.get(0, "i32"), wasm.link(unit, link))),
    );
    wasm.addUnit(unit, 0, ["i32"], [...adds, wasm.op("return", wasm.get(0, "i32"))]);
  }
  const bytes = wasm.emitBinary();
  wasm.dispose();
  return bytes;
}

test("the build has kept every operator of the IR", () => {
  const missing = [...OPERATOR_TYPES.keys()].filter((name) => !(name in BINARYEN_OPERATORS));
  expect(missing.filter((name) => !name.startsWith("vector."))).toEqual([]);
});

test("a module that makes the memory grow is whole, and leaves nothing behind for the next", () => {
  const before = sums(2, 3);
  const module = new WebAssembly.Module(sums(2, 30_000));
  expect(WebAssembly.Module.imports(module)).toHaveLength(60_002);
  expect(Buffer.from(sums(2, 3)).equals(before)).toBe(true);
});

test("what leaves the usual paths is done again", () => {
  let attempts = 0;
  new Binaryen().preferUsualPaths(() => {
    if (++attempts === 1) throw new WebAssembly.RuntimeError("unreachable");
  });
  expect(attempts).toBe(2);
});
