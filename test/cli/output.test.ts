import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/folders.ts";
import { COMMAND, command } from "./support.ts";

function start(source, nodeFlags = []) {
  const child = spawn(process.execPath, [...nodeFlags, COMMAND, "--jit", "off", "-"]);
  onTestFinished(() => child.kill());
  child.stdin.end(source);
  return child;
}

function opened(path) {
  const descriptor = openSync(path, "w");
  onTestFinished(() => closeSync(descriptor));
  return descriptor;
}

test("what was printed comes before an error in the same file", () => {
  const path = join(temporaryFolder(), "log");
  const log = opened(path);
  command(["-"], { input: 'print("first") error("second", 0)', stdio: ["pipe", log, log] });
  expect(readFileSync(path, "utf8")).toMatch(/^first\nsecond\n/);
});

test("output reaches a pipe while the script runs on", async () => {
  const [chunk] = await once(start('print("early") while true do end').stdout, "data");
  expect(String(chunk)).toBe("early\n");
});

test("a closed pipe ends the script quietly, through any pcall", async () => {
  const child = start('while true do pcall(print, "line") end');
  child.stdout.once("data", () => child.stdout.destroy());
  const [complaint, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect([status, complaint]).toEqual([0, ""]);
});

test("a full pipe that does not block loses nothing", async () => {
  // Node makes a pipe non-blocking when it opens a stream on it.
  const unblock = "data:text/javascript,process.stdin;process.stdout._handle.setBlocking(false)";
  const source = 'for i = 1, 2e5 do print(i) end print(("x"):rep(1e6))';
  const child = start(source, ["--import", unblock]);
  await once(child.stdout, "readable");
  await setTimeout(200);
  const lines = Array.from({ length: 2e5 }, (_, index) => `${index + 1}\n`);
  expect((await text(child.stdout)) === `${lines.join("")}${"x".repeat(1e6)}\n`).toBe(true);
});

test.runIf(existsSync("/dev/full"))("a full disk is an error", () => {
  expect(
    command(["-"], { input: "print(1)", stdio: ["pipe", opened("/dev/full"), "pipe"] }),
  ).toMatchObject({
    status: 1,
    stderr: "Error writing to standard output: no space left on device\n",
  });
});
