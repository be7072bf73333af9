// The WebAssembly tab.

import { expect, test } from "vitest";
import { fingersOn, offScreen, PHONE } from "../pages.ts";
import { button, choose, listing, onPlayground, run, start, textOf, whenIdle } from "./support.ts";

const SOURCE = `local function cold() return 1 end
local function add(a, b)
  return a + b
end
local twins = { function() end, function() end }
for i = 1, 1e5 do add(i, cold and 1) end
local unused
local function late(x)
  return x * 2
end
for i = 1, 1e5 do late(i) end
cold()`;

const rowOf = (page, name) =>
  page.locator("#functions li").filter({ has: page.getByRole("button", { name, exact: true }) });
const stateOf = (page, name) => rowOf(page, name).locator(".state").textContent();
const selectedLine = (page) => page.textContent("#editor .cm-activeLine");

onPlayground((open) => {
  test("functions are listed by name and line, each with its state, its code and a link", async () => {
    const { page, errors } = await open();
    await run(page, SOURCE);
    const code = await listing(page, "WebAssembly");
    const rows = await page
      .locator("#functions li")
      .evaluateAll((all) =>
        all.map((row) => [...row.children].slice(0, 3).map((part) => part.textContent)),
      );
    expect(rows).toEqual([
      ["(main)", "line 1", "compiled"],
      ["cold", "line 1", "interpreted"],
      ["add", "line 2", "compiled"],
      ["(anonymous)", "line 5", "interpreted"],
      ["late", "line 8", "compiled"],
    ]);
    expect(await rowOf(page, "cold").textContent()).toContain("Not hot: under 1,000 calls");
    expect(await rowOf(page, "(anonymous)").textContent()).toContain("2 functions on this line");
    expect(await rowOf(page, "(main)").textContent()).toMatch(/loops? at lines? 6/);
    await expect.poll(() => code.textContent()).toMatch(/^;; add: .*\(func \$add@script:2 /);

    await button(page, "late").click();
    await expect.poll(() => code.textContent()).toMatch(/^;; late: .*\(func \$late@script:8 /);
    await rowOf(page, "late").getByRole("button", { name: "line 8" }).click();
    expect(await selectedLine(page)).toBe("local function late(x)");
    await button(page, "cold").click();
    await expect.poll(() => code.textContent()).toBe(";; cold has no compiled code.");
    expect(errors).toEqual([]);
  });

  test("a deoptimisation has its line and its reason", async () => {
    const { page } = await open();
    await choose(page, "A change of type");
    await whenIdle(page);
    await listing(page, "WebAssembly");
    const exit = rowOf(page, "weigh").locator("p").first();
    expect(await exit.textContent()).toMatch(
      /^Deoptimised \d+ times? at line 8: a field access met a new shape/,
    );
    await exit.getByRole("button").click();
    expect(await selectedLine(page)).toContain("item.weight");
  });

  test("a hot function that is not compiled says why, also in a loaded string", async () => {
    const { page } = await open();
    await run(
      page,
      `local big = loadstring("local x = ... if x then return end " .. ("x = x * x "):rep(101000))
      local small = loadstring("return function(x) return x + 1 end")()
      for i = 1, 1100 do big(1) small(i) end`,
    );
    await listing(page, "WebAssembly");
    const loaded = page.locator("#functions li", { hasText: "of a loaded string" });
    expect((await loaded.allTextContents()).join("\n")).toContain("It is hot, but: too large.");
    expect(await loaded.locator(".line").count()).toBe(0);
    expect(await page.textContent("#facts")).toContain("1 hot function not compiled");
  });

  test("the tab has code during a run, after a stop and after a failure", async () => {
    const { page } = await open();
    const code = await listing(page, "WebAssembly");
    const hot = "local function spin(x) return x + 1 end\n";
    await start(page, `${hot}function idle() end while true do spin(1) end`);
    await expect.poll(() => code.textContent()).toContain("(func $");
    expect(await page.getAttribute("#results", "aria-busy")).toBe("true");
    await button(page, "Stop").click();
    expect(await rowOf(page, "idle").textContent()).toContain("Not compiled so far.");
    expect(await code.textContent()).toContain("(func $");

    await run(page, `${hot}for i = 1, 1e4 do spin(i) end spin()`);
    expect(await page.textContent("#verdict")).toBe("The script failed");
    await listing(page, "WebAssembly");
    expect(await stateOf(page, "spin")).toBe("compiled");
    await expect.poll(() => code.textContent()).toContain("(func $spin@script:1");

    await run(page, "local = 1");
    await listing(page, "WebAssembly");
    await expect.poll(() => code.textContent()).toContain("The script did not compile.");
    expect(await page.locator("#functions li").count()).toBe(0);
  });

  test("on a phone it all fits, and a finger runs, shares and follows a link", async () => {
    const { page, errors } = await open("", PHONE);
    const { tap } = await fingersOn(page);
    await start(page, "while true do end");
    expect(await offScreen(page, "#share", "#examples", "#reset", "#stop", "#run")).toEqual([]);
    await tap(button(page, "Stop"));
    await textOf(page, "#verdict").toBe("Stopped");
    await choose(page, "Fibonacci");
    await whenIdle(page);
    await tap(button(page, "Share"));
    await textOf(page, "#notice p").toContain("This link holds the script");

    await tap(page.getByRole("tab", { name: "WebAssembly" }));
    await tap(rowOf(page, "fibonacci").getByRole("button", { name: "line 3" }));
    await expect.poll(() => selectedLine(page)).toContain("local function fibonacci");
    await expect.poll(() => offScreen(page, "#editor .cm-activeLine")).toEqual([]);
    const overflow = () => document.documentElement.scrollWidth - innerWidth;
    expect(await page.evaluate(overflow)).toBeLessThanOrEqual(0);
    expect(errors).toEqual([]);
  });
});
