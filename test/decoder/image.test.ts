import { describe, expect, test } from "vitest";
import { compileChunk } from "../../src/compiler/index.ts";
import {
  callsInSharedRegisters,
  chunkOfImage,
  decode,
  encode,
  ImageField,
  imageOf,
  ProtoFlag,
} from "../../src/decoder/index.ts";

const SOURCE = `
  record Point(x, y)
  local fields = { none = nil, yes = true, half = 0.5, wide = -5i + 0, up = vector.create(0, 1, 0) }
  counter = math.floor(7i)
  if false then dead = 1 end
  export function task() counter += 1 other = fields end
`;
const compiled = compileChunk(SOURCE, { optimizationLevel: 2 });
const textOf = (bytes) => Buffer.from(bytes).toString();

describe.each([
  ["source", compiled],
  ["bytecode", decode(encode(compiled))],
])("the image of %s", (_, chunk) => {
  const image = imageOf(chunk);

  test("holds the same chunk", () => {
    expect({ ...chunkOfImage(image.words) }).toEqual({ ...decode(encode(compiled)) });
  });

  test("says what a VM asks before loading it", () => {
    const assigned = Array.from(image.assignedGlobals, (index) => textOf(chunk.strings[index]));
    expect(assigned.sort()).toEqual(["counter", "other"]);
    expect(image.mainFlags & ProtoFlag.UsesExport).not.toBe(0);
    const names = ["task", "tasks", "ask", "mask"];
    expect(names.filter((name) => image.spells(name))).toEqual(["task"]);
  });
});

test("the compiler marks an image whose code calls in a shared register", () => {
  const chunk = compileChunk(`
    repeat
      if f then continue end
      local shared = 1
      f = function() shared += 1 end
      continue
    until true
    f()
  `);
  expect(callsInSharedRegisters(chunk.protos[chunk.main])).toHaveLength(1);
  expect(imageOf(chunk).words[ImageField.MayCallInSharedRegister]).toBe(1);
  expect(imageOf(compiled).words[ImageField.MayCallInSharedRegister]).toBe(0);
});
