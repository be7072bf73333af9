import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/folders.ts";
import { checkProfile, hitsByStack } from "../support/profiles.ts";
import { command, COMMAND, failed, succeeded } from "./support.ts";

const SPIN = "local function spin() for _ = 1, 3e6 do end end\n";
const GAME = { "game.luau": `${SPIN} task.wait() spin() print("done")` };
const SPINNING = "(main) [interpreted] > spin [interpreted]";

const hitsIn = (path) => hitsByStack(checkProfile(JSON.parse(readFileSync(path, "utf8"))));

test.each([
  [["--profile"], "profile.cpuprofile"],
  [["run", "--profile=5000"], "profile.cpuprofile"],
  [["--profile-output", "slow.cpuprofile"], "slow.cpuprofile"],
])("%j writes %s", (words, file) => {
  const cwd = temporaryFolder(GAME);
  expect(command([...words, "game.luau"], { cwd })).toEqual(succeeded("done\n"));
  expect(hitsIn(`${cwd}/${file}`)).toHaveProperty([SPINNING]);
});

test("a script that fails has its profile too", () => {
  const cwd = temporaryFolder({ "game.luau": `${SPIN} spin() error("late")` });
  expect(command(["--profile", "game.luau"], { cwd }).status).toBe(1);
  expect(hitsIn(`${cwd}/profile.cpuprofile`)).toHaveProperty([SPINNING]);
});

/** A signal that is lost only now and then takes many tries to find. */
const TRIES = process.env.LUAU_THOROUGH ? 20 : 1;

test.each([
  ["", []],
  ["task.wait(1)", []],
  ["pcall(spin)", ["--lune"]],
  ["require('@lune/task').wait()", ["--lune"]],
])("Ctrl-C ends `while true do %s end` with a profile and coverage %j", async (body, words) => {
  const source = `${SPIN} spin() print("ready") while true do ${body} end`;
  const cwd = temporaryFolder({ "game.luau": source });
  for (let delay = 0; delay < (words.length > 0 ? TRIES : 1); delay++) {
    const line = [COMMAND, "--profile", "--coverage", ...words, "game.luau"];
    const child = spawn(process.execPath, line, { cwd });
    onTestFinished(() => void child.kill());
    await once(child.stdout, "data");
    setTimeout(() => child.kill("SIGINT"), delay);
    expect(await once(child, "exit")).toEqual([130, null]);
    expect(hitsIn(`${cwd}/profile.cpuprofile`)).toHaveProperty([SPINNING]);
    expect(readFileSync(`${cwd}/coverage.out`, "utf8")).toMatch(/^FNDA:[1-9]\d*,spin:1$/m);
  }
});

test("a file that cannot be written, or is a script, is refused before anything runs", () => {
  const cwd = temporaryFolder(GAME);
  expect(command(["--profile-output", "no/such", "game.luau"], { cwd })).toEqual(
    failed("Error writing no/such: no such file or directory\n"),
  );
  expect(command(["--profile-output", "game.luau"], { cwd })).toEqual(
    failed("Error writing game.luau: that is a script's name\n"),
  );
  expect(readFileSync(`${cwd}/game.luau`, "utf8")).toBe(GAME["game.luau"]);
  expect(command(["--profile=fast", "game.luau"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a whole number from 1 to 100000"),
  });
});
