// Under a memory limit, a VM reserves at most three times that and a constant, whatever its scripts do.

import { expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { verifyHeap } from "../support/inside.ts";

const LIMIT = 4e6;
const BOUND = 3 * LIMIT + 2.5e6;

async function run(source, options) {
  const vm = await Luau.create({ jit: "off", seed: 1, limits: { memoryBytes: LIMIT }, ...options });
  let kind = "none";
  try {
    vm.run(`local LIMIT, keep = ${LIMIT}, {} kept = keep ${source}`);
  } catch (error) {
    kind = error.kind === "memory" ? "memory" : error.message;
  }
  expect(vm.stats().reservedBytes).toBeLessThan(BOUND);
  verifyHeap(vm);
  return kind;
}

/** Fills half the limit with buffers of each size, and keeps one in each `stride` bytes. */
const sparsely = (sizes, stride) => `for _, size in { ${sizes} } do
    local all = {}
    for index = 1, LIMIT / 2 / (size + 48) do all[index] = buffer.create(size) end
    for index = 1, #all, math.max(${stride} // (size + 16), 2) do
      buffer.writeu32(all[index], size - 4, size)
      table.insert(keep, all[index])
    end
  end
  for _, one in keep do assert(buffer.readu32(one, buffer.len(one) - 4) == buffer.len(one)) end`;

test.each([
  ["one object in each page", sparsely([16, 32, 48, 64, 96, 128, 200, 256, 400, 512, 700], 12000)],
  ["the same from large sizes to small", sparsely([2000, 1000, 500, 250, 120, 60, 30, 8], 16000)],
  ["large objects between others", sparsely([9000, 17000, 40000, 90000], 500000)],
  [
    "objects that waste half of their pages",
    "for index = 1, 3000 do keep[index % (LIMIT // 8400) + 1] = buffer.create(8200) end",
  ],
  [
    "a string of nearly the limit, again and again",
    "for index = 1, 4 do local _ = #string.rep(tostring(index), LIMIT * 0.95) end",
  ],
  [
    "a string that grows to nearly half of it, among garbage",
    `local text, piece = "", string.rep("x", 1e5)
    while #text < LIMIT * 0.45 do text ..= piece for index = 1, 500 do keep[1] = { index } end end`,
  ],
  [
    "many short strings",
    "for index = 1, 2e5 do keep[index % 6e4 + 1] = tostring(index) .. 'key' end",
  ],
])("a script that keeps %s runs to its end", async (_, source) => {
  expect(await run(source)).toBe("none");
});

test.each([
  [
    "holes that are always too small",
    `for round = 1, 9 do
      local size, all = 2 ^ (round + 4) - 16, {}
      for index = 1, LIMIT / 3 / (size + 48) do all[index] = buffer.create(size) end
      for index = 1, #all, 2 do table.insert(keep, all[index]) end
    end`,
  ],
  [
    "pages that are too far apart for what comes next",
    `for size = 2e4, LIMIT, 2e4 do local _ = buffer.create(size) table.insert(keep, buffer.create(9000)) end`,
  ],
  ["a pattern that compiles to much more", `string.find("a", string.rep("[a]", LIMIT / 4))`],
  [
    "a weak table that is searched again and again",
    `local weak = setmetatable(table.create(LIMIT / 40, {}), { __mode = "v" })
    for _ = 1, 200 do table.move(weak, 1, 1000, 2) keep[1] = buffer.create(7e4) end
    keep[1] = buffer.create(LIMIT)`,
  ],
])("%s do not make it reserve more", async (_, source) => {
  expect(["none", "memory"]).toContain(await run(source));
});

test("tables, threads and strings are sound in the holes of mixed pages", async () => {
  // Under stress, every sparse page of a VM with a limit is mixed.
  const source = `for index = 1, 1500 do
      local item = if index % 2 == 0 then {} else { id = index }
      for field = 1, index % 7 do item[if index % 3 == 0 then field else "f" .. field] = index end
      item.id, item.text = index, string.rep("t", index % 90)
      if index % 50 == 0 then item.thread = coroutine.create(print) end
      local old = keep[index % 40]
      assert(not old or old.id == index - 40 and #old.text == old.id % 90)
      keep[index % 40] = item
    end`;
  expect(await run(source, { stressCollector: 3000 })).toBe("none");
});
