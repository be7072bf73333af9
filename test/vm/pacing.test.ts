import { expect, test } from "vitest";
import { run } from "../support/run.ts";

test.each([
  ["strings", "local _ = tostring(i)"],
  ["tables", "sink = { i, i }"],
])("steady garbage of %s does not grow the heap", async (_, garbage) => {
  const { output } = await run(`
    local most = 0
    for i = 1, 1000000 do
      ${garbage}
      if i % 1000 == 0 then most = math.max(most, gcinfo()) end
    end
    print(most)
  `);
  expect(Number(output)).toBeGreaterThan(0);
  expect(Number(output)).toBeLessThan(1024);
});
