import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folders.ts";
import { command, succeeded } from "./support.ts";

const LIBRARY = new URL("../../dist/index.js", import.meta.url);
const hosted = (setup, script, files) =>
  command(["--host", "setup.mjs", "test.luau"], {
    files: { "setup.mjs": setup, "test.luau": script, ...files },
  });

test("scripts and their modules get what the module has set up, with the package's own classes", () => {
  const setup = `import { Luau, Tuple, Vector } from "${LIBRARY}";
    class Player { hp = 10 }
    export default async function (vm) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      vm.defineClass(Player, { properties: { hp: "write" } });
      vm.registerModule("@game", { spawn: async () => new Player(), log: console.log });
      vm.globals.set("where", () => new Tuple(new Vector(1, 2, 3), vm instanceof Luau));
    }`;
  const script = `own = 1 local game = require("@game")
    print(game.spawn().hp) game.log("from the host") require("./mod")`;
  expect(hosted(setup, script, { "mod.luau": "print(own, where()) return {}" })).toEqual(
    succeeded("10\nfrom the host\nnil\t1, 2, 3\ttrue\n"),
  );
});

test("its options are the VM's", () => {
  const setup = `export const options = { clock: () => 5000, limits: { steps: 1000 } }; export default () => {}`;
  expect(hosted(setup, "print(os.time()) while true do end")).toMatchObject({
    status: 1,
    stdout: "5\n",
    stderr: expect.stringMatching(/^.*steps/),
  });
});

test("build takes the script, and not what the module has run", () => {
  const setup = `export default (vm) => vm.run("greeting = 'hello'") ?? vm.globals.set("count", 2)`;
  const cwd = temporaryFolder({ "setup.mjs": setup, "a.luau": "print(count)" });
  expect(command("--host setup.mjs build a.luau -o a.wasm".split(" "), { cwd }).status).toBe(0);
  expect(command(["--host=setup.mjs", "a.wasm"], { cwd })).toEqual(succeeded("2\n"));
});

test.each([
  ["export const a = 1", /^setup.mjs: its default export must be a function/],
  ["export default () => JSON.parse('')", /^Error in setup.mjs: SyntaxError.*setup\.mjs:1\S+\n$/s],
  ["export const options = { jit: 'all' }; export default () => {}", /but not jit\n$/],
  ["export const options = { seed: 'a' }; export default () => {}", /seed must be a whole number/],
])("%s is refused", (setup, message) => {
  expect(hosted(setup, "print(1)")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("a module that is not there is named", () => {
  const { stderr } = command(["--host", "none.mjs", "-"]);
  expect(stderr).toBe("Error opening none.mjs: no such file or directory\n");
});
