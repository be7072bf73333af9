// Keeping scripts, and sharing them.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  button,
  choose,
  chosen,
  onPlayground,
  printed,
  run,
  sourceOf,
  textOf,
  whenIdle,
  whenLoaded,
  write,
} from "./support.ts";

const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url), "utf8");
const LINK = sample("link-1.txt").trim();
const LINKED = sample("link-1.luau");
const linkTo = (source) => `#script=1.${deflateSync(source).toString("base64url")}`;
const otherScripts = (page) =>
  page.locator('optgroup[label="Other scripts"] option').allTextContents();

/** Another tab of the same browser. */
async function openBeside(page, hash = "") {
  const tab = await page.context().newPage();
  await tab.goto(page.url().split("#")[0] + hash);
  await whenLoaded(tab);
  return tab;
}

async function reload(page) {
  await page.reload();
  await whenLoaded(page);
}

async function answer(page, name, isYes) {
  const asked = page.waitForEvent("dialog").then(async (dialog) => {
    await (isYes ? dialog.accept() : dialog.dismiss());
    return dialog.message();
  });
  await button(page, name).click();
  return asked;
}

onPlayground((open) => {
  async function openWithOwn(source) {
    const opened = await open();
    await choose(opened.page, "Scratch pad");
    await run(opened.page, source);
    return opened;
  }

  test("edits outlive a change of example and a reload, and Reset asks before it drops them", async () => {
    const { page } = await openWithOwn("print('mine')");
    await choose(page, "Fibonacci");
    await choose(page, "Scratch pad");
    await reload(page);
    await textOf(page, "#printed").toBe("mine\n");

    expect(await answer(page, "Reset", false)).toBe("Discard your edits to “Scratch pad”?");
    expect(await sourceOf(page)).toBe("print('mine')");
    await answer(page, "Reset", true);
    await textOf(page, "#printed").toBe("Hello!\n");
    expect(await button(page, "Reset").isVisible()).toBe(false);
    expect(await sourceOf(await openBeside(page))).toBe('print("Hello!")\n');

    await page.getByLabel("Luau source").press("ControlOrMeta+z");
    await reload(page);
    expect(await sourceOf(page)).toBe("print('mine')");
  });

  test("scripts that an earlier release has saved still open", async () => {
    const { page } = await open();
    await page.evaluate(() => {
      localStorage.setItem("luau-jit playground: Game of Life", "print('kept')");
      localStorage.setItem("luau-jit playground: last example", "Game of Life");
    });
    await textOf(await openBeside(page), "#printed").toBe("kept\n");
  });

  test("two tabs that edit one script each keep their own, also for a later visit", async () => {
    const { page: first, errors } = await openWithOwn("print('first')");
    const second = await openBeside(first);
    expect(await sourceOf(second)).toBe("print('first')");
    await write(second, "print('second')");
    await textOf(first, "#notice p").toContain("this tab's version is now “Scratch pad (2)”");
    await write(first, "print('first, again')");

    for (const tab of [first, second]) await reload(tab);
    expect([await sourceOf(first), await sourceOf(second)]).toEqual([
      "print('first, again')",
      "print('second')",
    ]);

    const later = await openBeside(first);
    for (const tab of [first, second]) await tab.close();
    await choose(later, "Scratch pad");
    expect(await sourceOf(later)).toBe("print('second')");
    await choose(later, "Scratch pad (2)");
    expect(await sourceOf(later)).toBe("print('first, again')");
    expect(await answer(later, "Delete", true)).toBe("Delete “Scratch pad (2)”?");
    await expect.poll(() => otherScripts(later)).toEqual([]);
    expect(errors).toEqual([]);
  });

  test("a tab neither overwrites nor resets what it has not seen, nor loses its own while away", async () => {
    const { page: first } = await openWithOwn("print(1)");
    const [stale, resetting] = [await openBeside(first), await openBeside(first)];
    await write(first, "print(2)");
    const saved = () => localStorage.getItem("luau-jit playground: Scratch pad");
    for (const tab of [stale, resetting])
      await expect.poll(() => tab.evaluate(saved)).toBe("print(2)");
    await write(stale, "print(3)");
    expect(await chosen(stale)).toBe("Scratch pad (2)");
    await answer(resetting, "Reset", true);
    await reload(resetting);
    expect(await sourceOf(resetting)).toBe("print(2)");

    const home = first.url();
    await first.goto(`${home}icon.svg`);
    await write(resetting, "print(4)");
    await expect.poll(() => first.evaluate(saved)).toBe("print(4)");
    await first.goto(home);
    await whenLoaded(first);
    expect([await chosen(first), await sourceOf(first)]).toEqual(["Scratch pad (3)", "print(2)"]);
  });

  test("the page says when edits cannot be saved, and keeps them meanwhile", async () => {
    const { page } = await open();
    await page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    });
    await write(page, "print('mine')");
    expect(await page.textContent("#notice p")).toContain("storage is full or forbidden");
    await choose(page, "Scratch pad");
    await choose(page, "Mandelbrot set");
    expect(await sourceOf(page)).toBe("print('mine')");
  });

  test("Share makes a link that gives another visitor the same text", async () => {
    const source = `${LINKED}\tprint([[#%20+/=&\\]])  `;
    const { page } = await openWithOwn(source);
    await button(page, "Share").click();
    await page.getByLabel("Link").waitFor();
    const { hash } = new URL(await page.getByLabel("Link").inputValue());
    const visitor = await open(hash);
    expect(await sourceOf(visitor.page)).toBe(source);
    expect(visitor.requests.filter((url) => !url.includes("//127.0.0.1:"))).toEqual([]);

    await write(page, "-- newer");
    expect(await page.getByLabel("Link").isVisible()).toBe(false);
    await write(page, `--${"long ".repeat(200_001)}`);
    await button(page, "Share").click();
    await textOf(page, "#notice p").toContain("too long for a link");
  });

  test("a link's script stays text, and never takes the place of the visitor's", async () => {
    const { page, errors } = await openWithOwn("print('mine')");
    const home = page.url();
    await page.goto(home + LINK);
    await textOf(page, "#printed").toBe("<b>from a link</b>\n");
    expect([await chosen(page), await sourceOf(page)]).toEqual(["Shared script", LINKED]);
    expect(await page.locator("main img, main b").count()).toBe(0);
    await reload(page);
    expect(await otherScripts(page)).toEqual(["Shared script"]);
    const beside = await openBeside(page);
    expect([await sourceOf(beside), await otherScripts(beside)]).toEqual(["print('mine')", []]);

    await write(page, "print('edited')");
    expect(page.url()).toBe(home);
    await page.goto(home + linkTo("print('another')"));
    await textOf(page, "#printed").toBe("another\n");
    expect(await chosen(page)).toBe("Shared script (2)");
    await choose(page, "Shared script");
    expect(await sourceOf(page)).toBe("print('edited')");
    await choose(page, "Scratch pad");
    expect(await sourceOf(page)).toBe("print('mine')");
    expect(errors).toEqual([]);
  });

  test("a link opens after mail or a chat has had it", async () => {
    const mangled = `${LINK.slice(0, 30).replace("=", "%3D")}%0D%0A%20${LINK.slice(30)}).`;
    const { page } = await open(mangled);
    expect(await sourceOf(page)).toBe(LINKED);
  });

  test("a link that cannot be read says why, and the visitor's script stays", async () => {
    const { page, errors } = await openWithOwn("print('mine')");
    const home = page.url();
    const cuts = [4, 8, 9, 10, 11, 12, 40, -7, -4, -1].map((end) => LINK.slice(0, end));
    const damaged = [...cuts, `${LINK.slice(0, 40)}AA${LINK.slice(42)}`, "#script=1.<b>%E0%"];
    for (const [hash, message] of [
      ...damaged.map((one) => [one, "damaged or cut short"]),
      [LINK.replace("=1.", "=2."), "from a newer playground"],
      [linkTo(" ".repeat(1_000_001)), "too long"],
    ]) {
      await page.goto(home + hash);
      await expect.poll(() => page.locator("#notice").isVisible(), { message: hash }).toBe(true);
      expect(await page.textContent("#notice p"), hash).toContain(message);
      await button(page, "Dismiss").click();
    }
    await reload(page);
    await whenIdle(page);
    expect(await page.textContent("#notice p")).toContain("too long");
    expect(await printed(page)).toBe("mine\n");
    expect(errors).toEqual([]);
  });
});
