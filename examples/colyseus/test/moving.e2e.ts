// Rooms that outlive their code and their process.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client, CloseCode } from "@colyseus/sdk";
import { describe, expect, test } from "vitest";
import {
  bodiesOf,
  bodyOf,
  enter,
  expectTicking,
  FIRE,
  freshRedis,
  newFolder,
  startServer,
  watch,
} from "./support.ts";

const QUICK = { SAVE_SECONDS: "0.5", LEASE_SECONDS: "4" };

/** They are random, so they tell one game from another. */
const pillarsOf = (player) => bodiesOf(player, "pillar").map(({ radius }) => radius);
const namesSeenBy = (player) =>
  bodiesOf(player, "player")
    .map(({ name }) => name)
    .sort();
const shotRadiiOf = (player) => [...new Set(bodiesOf(player, "shot").map(({ radius }) => radius))];

function editRules({ env }, from, to) {
  const file = join(env.RULES, "arena.luau");
  writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
}

async function comeBack(server, { room }) {
  // Until then, Colyseus would ask the process that has gone, and the tests give it long to answer.
  await expect.poll(() => server.log).toContain("Took over");
  let again;
  const reconnect = async () =>
    (again = await new Client(server.url).reconnect(room.reconnectionToken));
  await expect.poll(reconnect, { interval: 200 }).toBeDefined();
  return watch(again);
}

/** Gives the game as it was by then, once a save must have it. */
async function playUntilScoring(player) {
  player.room.send("steer", FIRE);
  await expect.poll(() => bodyOf(player).score).toBeGreaterThan(0);
  const { score } = bodyOf(player);
  const { tick } = player.room.state;
  await expectTicking(player);
  await expectTicking(player);
  return { score, tick, pillars: pillarsOf(player) };
}

test("saving the rules changes the running rooms, unless they are wrong", async () => {
  const server = await startServer();
  const players = [await enter(server, "create", "arena"), await enter(server, "create", "arena")];
  const pillars = players.map(pillarsOf);
  for (const { room } of players) room.send("steer", FIRE);

  editRules(server, "= 3, 520", "= = 3, 520");
  await expect.poll(() => server.log).toMatch(/The old rules go on: arena\.luau:9:/);
  await expectTicking(players[0]);
  editRules(server, "= = 3, 520", "= 9, 520");
  for (const player of players) await expect.poll(() => shotRadiiOf(player)).toEqual([9]);
  editRules(server, "name = body.name,", "name = body.name and body.name:upper(),");
  for (const player of players) await expect.poll(() => bodyOf(player).name).toBe("GUEST");
  expect(players.map(pillarsOf)).toEqual(pillars);
  expect(bodyOf(await enter(server, "create", "arena", "new")).name).toBe("NEW");

  writeFileSync(
    join(server.env.RULES, "more.luau"),
    readFileSync(join(server.env.RULES, "arena.luau")),
  );
  await expect.poll(async () => (await (await fetch(`${server.url}/rules`)).json()).length).toBe(2);
  await expectTicking(await enter(server, "create", "more"));
});

describe.each(["a folder", "Redis"])("with saves in %s", (kind) => {
  /** A room of two on the first process, and then a second process, which has other rules. */
  async function startGame(variables = {}) {
    const redisUrl = kind === "Redis" ? await freshRedis() : "";
    const settings = { redisUrl, variables: { ...QUICK, SAVES: newFolder(), ...variables } };
    const first = await startServer(settings);
    const ada = await enter(first, "create", "arena", "Ada");
    const bo = await enter(first, "joinById", ada.room.roomId, "Bo");
    const second = await startServer(settings);
    editRules(second, "= 3, 520", "= 9, 520");
    return { settings, first, second, ada, bo, before: await playUntilScoring(ada) };
  }

  test.each(["SIGTERM", "SIGKILL"])(
    "another process goes on with the game after %s",
    async (signal) => {
      // After a clean stop nobody has to wait for the lease.
      const { first, second, ada, bo, before } = await startGame(
        signal === "SIGTERM" ? { LEASE_SECONDS: "600" } : {},
      );
      expect(ada.room.state.servers.split(" ")).toContain(second.address);
      first.process.kill(signal);
      await expect.poll(() => ada.closeCode).toBeDefined();
      const [code] = await first.exited;

      const back = await comeBack(second, ada);
      expect([back.address, back.room.roomId, back.room.sessionId]).toEqual([
        second.address,
        ada.room.roomId,
        ada.room.sessionId,
      ]);
      expect([pillarsOf(back), namesSeenBy(back)]).toEqual([before.pillars, ["Ada", "Bo"]]);
      if (signal === "SIGTERM")
        expect([code, ada.closeCode]).toEqual([0, CloseCode.SERVER_SHUTDOWN]);
      const last =
        signal === "SIGTERM" ? { score: bodyOf(ada).score, tick: ada.room.state.tick } : before;
      expect(bodyOf(back).score).toBeGreaterThanOrEqual(last.score);
      expect(back.room.state.tick).toBeGreaterThanOrEqual(last.tick);
      await expect.poll(() => shotRadiiOf(back)).toEqual([9]);

      const boBack = await comeBack(second, bo);
      boBack.room.send("steer", [0, 0, 0, -1, false]);
      await expect
        .poll(() => bodiesOf(back, "player").find(({ name }) => name === "Bo").aimY)
        .toBe(-1);
      const stranger = new Client(second.url).reconnect(`${ada.room.roomId}:guess`);
      await expect(stranger).rejects.toThrow(/invalid or expired/);
      await expectTicking(back);
    },
  );

  test("a process that wakes from a stall gives up its room, which can move again", async () => {
    const { settings, first, second, ada, before } = await startGame();
    first.process.kill("SIGSTOP");
    await expect.poll(() => second.log).toContain("Took over");
    first.process.kill("SIGCONT");
    await expect.poll(() => ada.closeCode).toBe(CloseCode.SERVER_SHUTDOWN);
    const back = await comeBack(second, ada);
    await expectTicking(back);

    first.process.kill();
    second.process.kill();
    await Promise.all([first.exited, second.exited]);
    const again = await comeBack(await startServer(settings), back);
    expect([pillarsOf(again), namesSeenBy(again)]).toEqual([before.pillars, ["Ada", "Bo"]]);
  });
});

test("a player who does not come back leaves, and a game that is over leaves no save", async () => {
  const first = await startServer();
  const ada = await enter(first, "create", "arena", "Ada");
  await enter(first, "joinById", ada.room.roomId, "Bo");
  first.process.kill();
  await first.exited;
  const { SAVES } = first.env;
  const back = await comeBack(await startServer({ variables: { SAVES, SEAT_SECONDS: "10" } }), ada);
  await expect.poll(() => namesSeenBy(back)).toEqual(["Ada"]);
  await expectTicking(back);
  expect(namesSeenBy(back)).toEqual(["Ada"]);
  await back.room.leave();
  await expect.poll(() => readdirSync(join(SAVES, "rooms"))).toEqual([]);
});

test("a full room keeps its seats for its own players", async () => {
  const first = await startServer();
  const players = [];
  while (players.length < 8) players.push(await enter(first, "joinOrCreate", "arena"));
  first.process.kill();
  await first.exited;
  const second = await startServer({ variables: { SAVES: first.env.SAVES } });
  const { roomId } = players[0].room;
  const newcomer = await enter(second, "joinOrCreate", "arena");
  expect(newcomer.room.roomId).not.toBe(roomId);
  const back = [];
  for (const player of players) back.push(await comeBack(second, player));
  await back[0].room.leave();
  await expect.poll(() => enter(second, "joinById", roomId)).toBeDefined();
});

test("a save of the first version opens, and a damaged one is reported and kept", async () => {
  const SAVES = newFolder();
  const sample = readFileSync(new URL("room-1.save", import.meta.url));
  for (const [room, save] of [
    ["sample", sample],
    ["damaged", sample.subarray(0, 999)],
  ]) {
    mkdirSync(join(SAVES, "rooms", `${room}.free`), { recursive: true });
    writeFileSync(join(SAVES, "rooms", `${room}.free`, "save"), save);
  }
  const server = await startServer({ variables: { SAVES } });
  const ada = await comeBack(server, { room: { reconnectionToken: "sample:token" } });
  expect(bodyOf(ada).name).toBe("Ada");
  await expectTicking(ada);
  expect(server.log.match(/Cannot take over the room damaged: .* cut short/g)).toHaveLength(1);
  expect(readFileSync(join(SAVES, "rooms/damaged.free/save"))).toHaveLength(999);
});
