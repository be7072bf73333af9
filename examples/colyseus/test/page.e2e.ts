// The page, against one server process.

import { once } from "node:events";
import { expect, test } from "vitest";
import { openPage } from "../../../test/browser/chromium.ts";
import {
  fingersOn,
  inEachBrowser,
  offScreen,
  PHONE,
  PHONE_ON_ITS_SIDE,
} from "../../../test/browser/pages.ts";
import { bodiesOf, enter, startServer, TRIGGER_NAME } from "./support.ts";

const MARKUP = "<img src=x onerror=y()>";
const SEATS = 8;

const playButton = (page) => page.getByRole("button", { name: "Play" });
const textOf = (page, selector) => expect.poll(() => page.textContent(selector));
const playerNamed = (watcher, wanted) =>
  bodiesOf(watcher, "player").find(({ name }) => name === wanted);
/** The way that a body faces, to the nearest axis. */
const facing = ({ aimX, aimY }) => [aimX, aimY].map((part) => Math.round(part) + 0);

async function submit(page, name) {
  await page.getByLabel("Your name").fill(name);
  await playButton(page).click();
}

inEachBrowser((browser) => {
  async function play(url, name) {
    const opened = await openPage(browser(), url);
    await submit(opened.page, name);
    await opened.page.locator("li").first().waitFor();
    return opened;
  }

  test("the page plays, keeps names as text, and asks only its own server", async () => {
    const server = await startServer();
    const watcher = await enter(server, "joinOrCreate", "arena", "Ada");
    const { page, errors, requests } = await play(server.url, MARKUP);

    const names = async () => (await page.locator("li bdi").allTextContents()).sort();
    await expect.poll(names).toEqual([MARKUP, "Ada"]);
    expect(await page.locator("img").count()).toBe(0);
    expect(await page.textContent("#company")).toBe("");

    await page.locator("main").hover();
    await page.mouse.down();
    await expect.poll(() => bodiesOf(watcher, "shot").length).toBeGreaterThan(0);
    await page.keyboard.down("a");
    const typist = playerNamed(watcher, MARKUP);
    await expect.poll(() => typist.x).toBe(typist.radius);
    await expect.poll(() => typist.aimX).toBeGreaterThan(0.5);
    const showsOwnPlayer = (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return new Uint32Array(data.buffer).includes(0xffa8e27e);
    };
    await expect.poll(() => page.locator("canvas").evaluate(showsOwnPlayer)).toBe(true);

    await watcher.room.leave();
    await expect.poll(names).toEqual([MARKUP]);
    await textOf(page, "#company").toMatch(/^You are alone in this room\./);
    expect(errors).toEqual([]);
    const elsewhere = (url) => !url.startsWith("data:") && new URL(url).host !== server.address;
    expect(requests.filter(elsewhere)).toEqual([]);
  });

  // Upright, the world is turned: the screen's left is the world's bottom, and its top the world's left.
  test.for([
    { held: "upright", phone: PHONE, wall: { y: 586 }, aim: [-1, 0] },
    { held: "on its side", phone: PHONE_ON_ITS_SIDE, wall: { x: 14 }, aim: [0, -1] },
  ])("a phone that is $held shows it all, and two thumbs play", async ({ phone, wall, aim }) => {
    const server = await startServer();
    const watcher = await enter(server, "joinOrCreate", "arena", "W".repeat(24));
    const { page, errors } = await openPage(browser(), server.url, phone);
    const fingers = await fingersOn(page);
    await page.getByLabel("Your name").fill("Thumbs");
    expect(await offScreen(page, "form")).toEqual([]);
    await fingers.tap(playButton(page));
    await expect.poll(() => page.locator("li").count()).toBe(2);

    expect(await offScreen(page, "canvas", "ol", "#move", "#aim")).toEqual([]);
    const { width, height } = await page.locator("canvas").boundingBox();
    expect(width * height).toBeGreaterThan(0.6 * phone.viewport.width * phone.viewport.height);

    const [left, right, y] = [100, 0.7 * phone.viewport.width, phone.viewport.height - 80];
    await fingers.down([
      { x: left, y },
      { x: right, y },
    ]);
    await fingers.move([
      { x: left - 50, y },
      { x: right, y: y - 50 },
    ]);
    const thumbs = playerNamed(watcher, "Thumbs");
    await expect.poll(() => thumbs.toJSON()).toMatchObject(wall);
    await expect.poll(() => facing(thumbs)).toEqual(aim);
    await expect.poll(() => bodiesOf(watcher, "shot").length).toBeGreaterThan(0);
    expect(await page.locator(".stick span:visible").count()).toBe(2);

    await fingers.up();
    await expect.poll(() => bodiesOf(watcher, "shot")).toEqual([]);
    expect(facing(thumbs)).toEqual(aim);
    expect(errors).toEqual([]);
  });

  test("unknown rules are named at once, and others can be chosen", async () => {
    const server = await startServer({ faults: { "c++ & co": "" } });
    const { page } = await openPage(browser(), server.url);
    for (const unknown of ["nope", "a/b", "..", "a?b#c", "constructor", MARKUP]) {
      await page.goto(`${server.url}/?${new URLSearchParams({ rules: unknown })}`);
      await textOf(page, "#trouble").toContain(`There are no rules called “${unknown}”.`);
    }
    expect(await page.locator("option").allTextContents()).toEqual(["arena", "c++ & co"]);
    await page.getByLabel("Rules").selectOption({ label: "c++ & co" });
    expect(await page.textContent("#trouble")).toBe("");
    await page.reload();
    await submit(page, "Ada");
    await textOf(page, "ol").toContain("Ada");
    const other = await enter(server, "join", await page.locator("select").inputValue(), "Bo");
    expect(other.room.name).not.toBe("arena");
  });

  test("rules can have any name that a file can", async () => {
    const names = ["two words", " 100% #1?", "Zoë 🎮".normalize("NFD"), "a\\b", "~32~", " "];
    const server = await startServer({ faults: Object.fromEntries(names.map((n) => [n, ""])) });
    const { page, errors } = await openPage(browser(), server.url);
    for (const name of names) {
      await page.goto(`${server.url}/?rules=${encodeURIComponent(name.normalize())}`);
      await submit(page, "Ada");
      await textOf(page, "ol").toContain("Ada");
      expect(await page.textContent("option:checked")).toBe(name);
    }
    expect(errors).toEqual([]);
  });

  test("the page says why its room was closed, or why it could not join", async () => {
    const server = await startServer({ faults: { broken: `error("${MARKUP}", 0)` } });
    const { page } = await play(`${server.url}/?rules=broken`, "Ada");
    await page.locator("main").hover();
    await page.mouse.down();
    await textOf(page, "#trouble").toBe(`The room was closed: ${MARKUP}`);
    await page.mouse.up();

    await submit(page, TRIGGER_NAME);
    await textOf(page, "#trouble").toBe(`Could not join: ${MARKUP}`);
    expect(await playButton(page).isVisible()).toBe(true);
  });

  test("the page says when the server is silent, has come back, or is gone", async () => {
    const server = await startServer();
    const { page } = await openPage(browser(), server.url);
    await playButton(page).waitFor();
    for (const act of [() => submit(page, "Ada"), () => textOf(page, "ol").toContain("Ada")]) {
      server.process.kill("SIGSTOP");
      await act();
      await textOf(page, "#trouble").toBe("The server is not answering. Waiting for it…");
      server.process.kill("SIGCONT");
      await textOf(page, "#trouble").toBe("");
    }

    server.process.kill("SIGKILL");
    await once(server.process, "exit");
    await textOf(page, "#trouble").toBe("The connection to the server was lost. Reconnecting…");
    await textOf(page, "#trouble").toBe("The connection to the server was lost.");
    await playButton(page).click();
    await textOf(page, "#trouble").toBe("The server is not answering. Try again in a moment.");
  });

  test("the page says when the server shuts down, and finds the game on another", async () => {
    const server = await startServer();
    const { page } = await play(server.url, "Ada");
    const { PORT, SAVES } = server.env;
    server.process.kill();
    await textOf(page, "#trouble").toBe("The server has shut down. Reconnecting…");
    await server.exited;
    const restarted = await startServer({ variables: { PORT, SAVES } });
    await textOf(page, "#trouble").toBe("");

    const other = await startServer({ variables: { SAVES } });
    const watcher = await enter(restarted, "joinOrCreate", "arena", "Bo");
    await expect.poll(() => watcher.room.state.servers).toContain(other.address);
    const session = playerNamed(watcher, "Ada").session;
    await textOf(page, "ol").toContain("Bo");
    restarted.process.kill();
    await expect.poll(() => other.log).toContain("Took over");
    const later = await enter(other, "joinById", watcher.room.roomId, "Cy");
    await textOf(page, "ol").toContain("Cy");
    expect(playerNamed(later, "Ada").session).toBe(session);
    expect(await playButton(page).isVisible()).toBe(false);
  });

  test("a ninth player is told why the room is empty, until a tenth comes", async () => {
    const server = await startServer();
    for (let seat = 0; seat < SEATS; seat++) await enter(server, "joinOrCreate", "arena");
    const { page } = await play(server.url, "Ninth");
    await textOf(page, "#company").toMatch(/alone in a new room, because the other one was full/);
    await enter(server, "joinOrCreate", "arena", "Tenth");
    await textOf(page, "#company").toBe("");
  });
});
