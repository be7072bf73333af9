// Each room is a hash of its `owner` and its `save`, and a sorted set has the end of each lease. Every change is
// one script, so that it checks the owner and acts at once. Times are Redis's, on which all processes agree.

import { randomUUID } from "node:crypto";
import { Redis } from "ioredis";
import type { Store } from "./store.ts";

const LEASES = "arena:leases";
const SERVERS = "arena:servers";
const ROOM = "arena:room:";

const PRELUDE = `
  local set, room = KEYS[1], KEYS[2]
  local id, owner, lease, save = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
  local time = redis.call("TIME")
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local holder = redis.call("HGET", room, "owner")`;
const RENEW = `redis.call("HSET", room, "owner", owner) redis.call("ZADD", set, now + lease, id)`;
const WRITE = `${RENEW} redis.call("HSET", room, "save", save) return 1`;
const SCRIPTS = {
  abandoned: `return redis.call("ZRANGEBYSCORE", set, "-inf", now)`,
  claim: `
    local ends = redis.call("ZSCORE", set, id)
    if not ends or tonumber(ends) > now or holder == owner then return false end
    ${RENEW} return redis.call("HGET", room, "save")`,
  create: WRITE,
  update: `if holder ~= owner then return 0 end ${WRITE}`,
  release: `if holder == owner then redis.call("HSET", room, "owner", "") redis.call("ZADD", set, 0, id) end`,
  remove: `if holder == owner then redis.call("DEL", room) redis.call("ZREM", set, id) end`,
  announce: `
    redis.call("ZREMRANGEBYSCORE", set, "-inf", now)
    redis.call("ZADD", set, now + lease, id)
    return redis.call("ZRANGE", set, 0, -1)`,
};

export class RedisStore implements Store {
  readonly #redis: Redis;
  readonly #leaseMs: number;
  readonly #owner = randomUUID();

  constructor(url: string, leaseMs: number) {
    // Whoever has sent a command hears of its failure.
    this.#redis = new Redis(url, { maxRetriesPerRequest: 1 }).on("error", () => {});
    this.#leaseMs = leaseMs;
  }

  async abandoned(): Promise<string[]> {
    return ((await this.#run("abandoned", "")) as Buffer[]).map(String);
  }

  async claim(roomId: string): Promise<Uint8Array | undefined> {
    return ((await this.#run("claim", roomId)) as Buffer | null) ?? undefined;
  }

  async create(roomId: string, save: Uint8Array): Promise<void> {
    await this.#run("create", roomId, save);
  }

  async update(roomId: string, save: Uint8Array): Promise<boolean> {
    return (await this.#run("update", roomId, save)) === 1;
  }

  async release(roomId: string): Promise<void> {
    await this.#run("release", roomId);
  }

  async remove(roomId: string): Promise<void> {
    await this.#run("remove", roomId);
  }

  async announce(address: string): Promise<string[]> {
    return ((await this.#run("announce", address)) as Buffer[]).map(String);
  }

  async close(): Promise<void> {
    await this.#redis.quit();
  }

  #run(
    script: keyof typeof SCRIPTS,
    id: string,
    save: Uint8Array = new Uint8Array(),
  ): Promise<unknown> {
    const keys = [script === "announce" ? SERVERS : LEASES, ROOM + id];
    const values = [id, this.#owner, this.#leaseMs, Buffer.from(save)];
    return this.#redis.callBuffer(
      "EVAL",
      `${PRELUDE} ${SCRIPTS[script]}`,
      keys.length,
      ...keys,
      ...values,
    );
  }
}
