// Two server processes that share a Redis, with real clients.

import { CloseCode } from "@colyseus/sdk";
import { expect, test } from "vitest";
import { bodiesOf, enter, expectTicking, FIRE, freshRedis, startServer } from "./support.ts";

const HOARD = "hoard = { hoard, buffer.create(200_000) }";
/** Each with the reason that its room is closed for. */
const FAULTS = {
  loop: ["while true do end", /steps/],
  "caught-loop": ["while true do pcall(function() while true do end end) end", /steps/],
  "task-loop": ["task.defer(function() while true do end end)", /steps/],
  hoard: [HOARD, /not enough memory/],
  "caught-hoard": [`pcall(function() ${HOARD} end)`, /not enough memory/],
  "task-hoard": [`task.defer(function() ${HOARD} end)`, /not enough memory/],
};

async function startCluster() {
  const redisUrl = await freshRedis();
  const faults = Object.fromEntries(Object.entries(FAULTS).map(([name, [code]]) => [name, code]));
  return [await startServer({ faults, redisUrl }), await startServer({ faults, redisUrl })];
}

/** Colyseus gives a new room to the process with the fewest, by counts that come a little late. */
async function openOnEach(servers, rules) {
  const players = [];
  const openAnother = async () => {
    players.push(await enter(servers[0], "create", rules, rules));
    return new Set(players.map(({ address }) => address));
  };
  const addresses = new Set(servers.map(({ address }) => address));
  await expect.poll(openAnother, { interval: 400 }).toEqual(addresses);
  return players;
}

test("players meet in a room through either process", async () => {
  const servers = await startCluster();
  const host = await enter(servers[0], "joinOrCreate", "arena", "Ada");
  const players = [
    host,
    await enter(servers[0], "joinById", host.room.roomId, "Bo"),
    await enter(servers[1], "joinOrCreate", "arena", "Cy"),
  ];
  for (const player of players) {
    expect(player.address).toBe(host.address);
    const names = () => bodiesOf(player, "player").map(({ name }) => name);
    await expect.poll(() => names().sort()).toEqual(["Ada", "Bo", "Cy"]);
  }
});

test("a room that loops forever or eats memory is closed, and the others keep ticking", async () => {
  const servers = await startCluster();
  const bystanders = await openOnEach(servers, "arena");

  for (const [rules, [, reason]] of Object.entries(FAULTS)) {
    const culprits = await openOnEach(servers, rules);
    for (const { room } of culprits) room.send("steer", FIRE);
    for (const culprit of culprits) {
      await expect.poll(() => culprit.closeCode, { message: rules }).toBe(CloseCode.WITH_ERROR);
      expect(culprit.reason, rules).toMatch(reason);
      const rejoining = enter(servers[1], "joinById", culprit.room.roomId);
      await expect(rejoining).rejects.toThrow(culprit.room.roomId);
    }
    await Promise.all(bystanders.map(expectTicking));
  }

  await Promise.all((await openOnEach(servers, "arena")).map(expectTicking));
});
