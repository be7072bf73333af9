// Measures `@lune/serde`'s JSON beside V8's own, and beside host functions that call V8's for a script.
// It uses the built package.

import { pathToFileURL } from "node:url";
import type * as Api from "../src/index.ts";

const ROUNDS = 12;
/** Each timing covers this much text. */
const BATCH_BYTES = 1_000_000;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

const listOf = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));
const player = (index: number): object => ({
  id: index,
  name: `player ${index}`,
  online: index % 3 === 0,
  position: { x: index / 4, y: (index % 100) / 10, z: -index },
  items: listOf(index % 5, (slot) => ({ kind: "potion", count: slot + 1 })),
});
const DOCUMENTS: Record<string, unknown> = {
  "one message": player(3),
  "5,000 players": listOf(5000, player),
  "20,000 entries by id": Object.fromEntries(listOf(20_000, (id) => [`${id * 7919}u`, id])),
  "30,000 doubles": listOf(30_000, (index) => Math.sin(index) * 180),
  "2,000 paragraphs": listOf(2000, (id) => `${id}: "Grüße" from ${"the server, ".repeat(25)}\n`),
};

const LOOPS = `
  local encode, decode, text = ...
  local value = require("@lune/serde").decode("json", text)
  return function(count) for _ = 1, count do decode("json", text) end end,
    function(count) for _ = 1, count do encode("json", value) end end`;

type Batch = (count: number) => void;

const repeated =
  (action: () => unknown): Batch =>
  (count) => {
    while (count-- > 0) action();
  };

/** Megabytes a second. The batches take turns, so that a busy machine disturbs all alike. */
function bestRates(batches: readonly Batch[], bytes: number): number[] {
  const count = Math.ceil(BATCH_BYTES / bytes);
  const best = batches.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    batches.forEach((batch, index) => {
      const start = performance.now();
      batch(count);
      best[index] = Math.max(best[index]!, (count * bytes) / (performance.now() - start) / 1000);
    });
  }
  return best;
}

const vm = await Luau.create();
const serde = vm.run<Api.LuauTable>(`return require("@lune/serde")`);
const throughHost = [
  (_: string, table: Api.LuauTable) => JSON.stringify(table.toJS()),
  (_: string, text: string) => JSON.parse(text),
];

console.log("MB/s: @lune/serde, host functions on V8's JSON, V8's JSON alone");
const rows: Record<string, object> = {};
for (const [name, value] of Object.entries(DOCUMENTS)) {
  const text = JSON.stringify(value);
  const loopsOn = (functions: unknown[]): Batch[] =>
    vm.run(LOOPS, { args: [...functions, text], all: true });
  const contenders = [
    loopsOn([serde.get("encode"), serde.get("decode")]),
    loopsOn(throughHost),
    [repeated(() => JSON.parse(text)), repeated(() => JSON.stringify(value))],
  ];
  const [decode, encode] = [0, 1].map((direction) =>
    bestRates(
      contenders.map((batches) => batches[direction]!),
      Buffer.byteLength(text),
    ).map(Math.round),
  );
  rows[name] = { bytes: Buffer.byteLength(text), decode, encode };
}
console.table(rows);
