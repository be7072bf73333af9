// One server process with no other service.

import { CloseCode } from "@colyseus/sdk";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium, openPage } from "../../../test/browser/chromium.ts";
import {
  bodiesOf,
  bodyOf,
  enter,
  expectTicking,
  FIRE,
  startServer,
  TRIGGER_NAME,
} from "./support.ts";

const MARKUP = "<img src=x onerror=y()>";

async function playInChromium(url, name) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const opened = await openPage(browser, url);
  await opened.page.getByLabel("Your name").fill(name);
  await opened.page.getByRole("button", { name: "Play" }).click();
  await opened.page.locator("li").first().waitFor();
  return opened;
}

test("the page plays, keeps names as text, and asks only its own server", async () => {
  const server = await startServer();
  const watcher = await enter(server, "joinOrCreate", "arena", "Ada");
  const { page, errors, requests } = await playInChromium(server.url, MARKUP);

  const names = async () => (await page.locator("li bdi").allTextContents()).sort();
  await expect.poll(names).toEqual([MARKUP, "Ada"]);
  expect(await page.locator("img").count()).toBe(0);

  await page.locator("canvas").hover();
  await page.mouse.down();
  await expect.poll(() => bodiesOf(watcher, "shot").length).toBeGreaterThan(0);
  await page.keyboard.down("a");
  const typist = bodiesOf(watcher, "player").find(({ name }) => name === MARKUP);
  await expect.poll(() => typist.x).toBe(typist.radius);
  const isPainted = (canvas) =>
    canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
  await expect.poll(() => page.locator("canvas").evaluate(isPainted)).toBe(true);

  await watcher.room.leave();
  await expect.poll(names).toEqual([MARKUP]);
  expect(errors).toEqual([]);
  expect(requests.filter((url) => new URL(url).origin !== server.url)).toEqual([]);
});

test("the page says why its room was closed", async () => {
  const server = await startServer({ faults: { broken: `error("${MARKUP}", 0)` } });
  const { page } = await playInChromium(`${server.url}/?rules=broken`, "Ada");
  await page.locator("canvas").hover();
  await page.mouse.down();
  const status = () => page.getByRole("status").textContent();
  await expect.poll(status).toBe(`The room was closed: ${MARKUP}`);
  expect(await page.getByRole("button", { name: "Play" }).isVisible()).toBe(true);
});

test("odd names and steering do no harm", async () => {
  const server = await startServer();
  const names = [
    [undefined, "Guest"],
    [{ length: 1 }, "Guest"],
    ["  ", "Guest"],
    [" Zoë 🎮 ", "Zoë 🎮"],
    [`${"x".repeat(23)}🎮`, `${"x".repeat(23)}\ufffd`],
  ];
  let player;
  for (const [given, shown] of names) {
    player = await enter(server, "joinOrCreate", "arena", given);
    expect(bodyOf(player).name).toBe(shown);
  }
  const messages = [
    null,
    "up",
    [],
    [NaN, 0, 1, 0, true],
    [1e308, 0, 1, 0, true],
    ["1", 0, 1, 0, true],
  ];
  for (const message of messages) player.room.send("steer", message);
  // Messages keep their order, so this one's effect comes after any of theirs.
  player.room.send("steer", [0, 0, 0, -1, false]);
  await expect.poll(() => bodyOf(player).aimY).toBe(-1);
  await expectTicking(player);
  expect(bodiesOf(player, "shot")).toEqual([]);
});

test("a view that cannot be shown closes only its room", async () => {
  const server = await startServer({
    faults: { crowded: "for i = 1, 5 do rules.join(i, '') end" },
  });
  const bystander = await enter(server, "create", "arena");
  const culprit = await enter(server, "create", "crowded");
  culprit.room.send("steer", FIRE);
  await expect.poll(() => culprit.closeCode).toBe(CloseCode.WITH_ERROR);
  expect(culprit.reason).toMatch(/at most \d+ bodies/);
  await expectTicking(bystander);
});

test("a player whose joining fails is told why, in brief", async () => {
  const server = await startServer({ faults: { wordy: "error(string.rep('no ', 1e4), 0)" } });
  await expect(enter(server, "create", "wordy", TRIGGER_NAME)).rejects.toThrow(/^(no ){9,99}no$/);
});

test("rules that do not load stop the server, with their file and line", async () => {
  const starting = startServer({ faults: { typo: "local = 1" } });
  await expect(starting).rejects.toThrow(/The arena cannot start: typo\.luau:\d+:/);
});
