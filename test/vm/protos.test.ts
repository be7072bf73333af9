import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { encode } from "../../src/decoder/index.ts";
import { hexDigest } from "../../src/digest/index.ts";
import { createVm, machineOf } from "../support/inside.ts";

const SOURCE = "local function kept() return 1 end return kept";
const hashOf = (bytes) => createHash("blake2b512").update(bytes).digest("hex").slice(0, 64);
const namesIn = (vm) => Array.from(machineOf(vm).protos.values(), ({ name }) => name);

async function loadOf(program, name) {
  const vm = await createVm({});
  vm.load(program, { name });
  return [...machineOf(vm).protos.values()].at(-1).load;
}

test("the hash is BLAKE2b, wherever in a block or a piece the message ends", () => {
  for (const length of [...Array(260).keys(), 32_767, 32_768, 32_769, 65_536, 100_000]) {
    const bytes = Uint8Array.from({ length }, (_, index) => index * 37 + length);
    expect(hexDigest(bytes)).toBe(hashOf(bytes));
    expect(hexDigest(bytes.subarray(0, 77), "", bytes.subarray(77))).toBe(hashOf(bytes));
  }
});

test("a chunk's hash is that of its bytecode, whatever its name", async () => {
  const { chunk, contentHash } = await loadOf(SOURCE, "first");
  expect(contentHash).toBe(hashOf(encode(chunk)));
  expect((await loadOf(encode(chunk), "second")).contentHash).toBe(contentHash);
  expect((await loadOf(SOURCE.replace("1", "2"), "first")).contentHash).not.toBe(contentHash);
});

test("the registry follows the collector and restores", async () => {
  const vm = await createVm({});
  const empty = vm.snapshot();
  vm.globals.set("kept", vm.run(SOURCE));
  const loaded = vm.snapshot();
  vm.collect();
  expect(namesIn(vm)).toEqual(["kept"]);
  vm.restore(empty);
  expect(namesIn(vm)).toEqual([]);
  vm.restore(loaded);
  expect(namesIn(vm)).toEqual(["kept", "(main)"]);
});
