import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { encode } from "../../src/decoder/index.ts";
import { sha256 } from "../../src/vm/loading/sha256.ts";
import { createVm, machineOf } from "../support/inside.ts";

const SOURCE = "local function kept() return 1 end return kept";
const hashOf = (bytes) => createHash("sha256").update(bytes).digest("hex");
const namesIn = (vm) => Array.from(machineOf(vm).protos.values(), ({ name }) => name);

async function loadOf(program, name) {
  const vm = await createVm({});
  vm.load(program, { name });
  return [...machineOf(vm).protos.values()].at(-1).load;
}

test("the hash is SHA-256, wherever in a block the message ends", () => {
  for (const length of [...Array(130).keys(), 100_000]) {
    const bytes = Uint8Array.from({ length }, (_, index) => index * 37 + length);
    expect(sha256(bytes)).toBe(hashOf(bytes));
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
