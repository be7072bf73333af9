import { expect, test } from "vitest";
import {
  BytecodeError,
  decode,
  disassemble,
  encode,
  looksLikeBytecode,
} from "../../src/decoder/index.ts";
import { fixture, refusal } from "./support.ts";

const SAMPLES = ["arena.v3.luauc", "arena.v5.luauc", "arena.v9.luauc", "arena.v14.luauc"];
const MUTANTS = 500;

test.each(SAMPLES)("%s cut at any length is refused as truncated", (name) => {
  const bytes = fixture(name);
  const misjudged = [];
  for (let length = 0; length < bytes.length; length++) {
    const part = bytes.subarray(0, length);
    const { message, offset } = refusal(part);
    const isRecognised = length < 2 || looksLikeBytecode(part);
    if (!message.startsWith("truncated") || offset > length || !isRecognised)
      misjudged.push(length);
  }
  expect(misjudged).toEqual([]);
});

function randomSource(seed) {
  return (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
}

function mutate(original, random) {
  const bytes = Array.from(original);
  // The version, or the mark of records, stays: damage there could make the file a compile error.
  const kept = original[0] === 0 ? original.indexOf(0, 1) + 2 : 1;
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const at = kept + random(bytes.length - kept);
    const kind = random(8);
    if (kind === 0) bytes.splice(at, 1 + random(4));
    else if (kind === 1) bytes.splice(at, 0, random(256));
    else if (kind < 5) bytes[at] ^= 1 << random(8);
    else bytes[at] = random(256);
  }
  return Uint8Array.from(bytes);
}

test.each([...SAMPLES, "orchard.records1.luauc"])(
  "a mutant of %s is refused, or can be listed and written again",
  (name) => {
    const original = fixture(name);
    const random = randomSource(original.length);
    let accepted = 0;
    for (let round = 0; round < MUTANTS; round++) {
      const bytes = mutate(original, random);
      let chunk;
      try {
        chunk = decode(bytes);
      } catch (error) {
        if (!(error instanceof BytecodeError)) throw error;
        expect(error.offset).toBeLessThanOrEqual(bytes.length);
        continue;
      }
      accepted++;
      expect(disassemble(chunk)).not.toMatch(/[^\n -~]/);
      expect(decode(encode(chunk)).protos).toHaveLength(chunk.protos.length);
    }
    expect(accepted).toBeGreaterThan(0);
    expect(accepted).toBeLessThan(MUTANTS / 2);
  },
);
