// One server process with no other service.

import { CloseCode } from "@colyseus/sdk";
import { expect, test } from "vitest";
import {
  bodiesOf,
  bodyOf,
  enter,
  expectTicking,
  FIRE,
  startServer,
  TRIGGER_NAME,
} from "./support.ts";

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

test("a hidden file among the rules is left alone", async () => {
  const server = await startServer({ faults: { "._arena": "local = 1" } });
  const listings = await (await fetch(`${server.url}/rules`)).json();
  expect(listings).toEqual([{ name: "arena", roomName: "arena", fullRooms: 0 }]);
});
