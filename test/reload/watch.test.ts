import { spawn } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { command, COMMAND, failed } from "../cli/support.ts";
import { temporaryFolder } from "../support/folders.ts";

function watch(files, ...words) {
  const cwd = temporaryFolder(files);
  const child = spawn(process.execPath, [COMMAND, "--watch", "--no-cache", ...words], { cwd });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  return {
    child,
    /** As many editors do it. */
    save(name, text) {
      writeFileSync(join(cwd, "saving"), text);
      renameSync(join(cwd, "saving"), join(cwd, name));
    },
    async sees(pattern) {
      await vi.waitFor(() => expect(output).toMatch(pattern), { timeout: 20_000, interval: 10 });
      output = "";
    },
  };
}

const module = (word) =>
  `local n = 0 return function() n += 1 return "${word} " .. tostring(n > 1) end`;

test("--watch reloads a module and the script, and outlasts a mistake", async () => {
  const main = (mark) =>
    `local f = require("./m")\nwhile task.wait(0.01) do print(f() .. "${mark}") end`;
  const { save, sees } = watch({ "main.luau": main("."), "m.luau": module("old") }, "main");
  await sees(/old true\./);
  save("m.luau", module("new"));
  await sees(/^(?![^]*false)(?=[^]*Reloaded \.\/m\.luau\n {2}replaced: return)[^]*new true\./);
  save("m.luau", "return (");
  await sees(/m\.luau:1: Expected[^]*The old version of \.\/m\.luau goes on/);
  save("main.luau", main("!"));
  await sees(/new true!/);
});

test("--watch runs a program again that has ended or failed", async () => {
  const { save, sees } = watch(
    { "main.luau": "print(require('./m'))", "m.luau": "return (" },
    "main.luau",
  );
  await sees(/Expected[^]*Waiting/);
  save("m.luau", "return 'fixed'");
  await sees(/fixed/);
});

test("--watch reloads behind the REPL", async () => {
  const { child, save, sees } = watch({ "m.luau": module("old") });
  child.stdin.write("f = require('./m') print(f())\n");
  await sees(/old false/);
  save("m.luau", module("new"));
  await sees(/Reloaded/);
  child.stdin.end("f()\n");
  await sees(/new true/);
});

test("--watch cannot watch standard input", () => {
  expect(command(["--watch", "-"])).toEqual(
    failed("--watch needs files, and not standard input\n"),
  );
});
