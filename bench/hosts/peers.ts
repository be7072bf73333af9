import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Host } from "./main.ts";

type Evaluate = (source: string, name: string) => void | Promise<void>;

const require = createRequire(resolve("bench/peers/package.json"));

const PEERS: Record<string, () => Promise<Evaluate>> = {
  async "luau-web"() {
    const { LuauState } = await import(pathToFileURL(require.resolve("luau-web")).href);
    const state = await LuauState.createAsync();
    // It has no option for the level that the other Luau engines get.
    return (source, name) => state.loadstring(`--!optimize 2\n${source}`, `=${name}`, true)();
  },

  async wasmoon() {
    const { LuaFactory } = require("wasmoon");
    const { global } = await new LuaFactory().createEngine({ enableProxy: false });
    return (source, name) => {
      global.loadString(source, `=${name}`);
      global.runSync();
    };
  },

  async fengari() {
    const { lua, lauxlib, lualib, to_luastring: toBytes } = require("fengari");
    const state = lauxlib.luaL_newstate();
    lualib.luaL_openlibs(state);
    return (source, name) => {
      const bytes = toBytes(source);
      const status =
        lauxlib.luaL_loadbuffer(state, bytes, bytes.length, toBytes(`=${name}`)) ||
        lua.lua_pcall(state, 0, 0, 0);
      if (status !== lua.LUA_OK) throw new Error(lua.lua_tojsstring(state, -1));
    };
  },
};

export async function openPeer(name: string): Promise<Host> {
  const evaluate = await PEERS[name]!();
  return {
    runFile: (path) => evaluate(readFileSync(path, "utf8"), basename(path)),
    runLine: (line) => evaluate(line, "stdin"),
  };
}
