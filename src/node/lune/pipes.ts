// Node gives a child sockets, and Linux cannot open a socket by a name such as `/dev/stderr`, as shell
// scripts often do. Node cannot make a pipe, but it can open one that `mkfifo` has made.

import { execFileSync } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";

/** Descriptors. */
export interface Pipe {
  readonly reader: number;
  readonly writer: number;
}

/** Each batch costs a process. */
const BATCH_SIZE = 16;

const spare: Pipe[] = [];
/** Bun and Deno cannot make a socket of such a descriptor, and a worker would close it again as it ends. */
let canMakePipes =
  process.platform === "linux" && isMainThread && !process.versions.bun && !process.versions.deno;

/** Undefined where Node's own way has to do. */
export function takePipe(): Pipe | undefined {
  try {
    if (canMakePipes && spare.length === 0) makePipes();
  } catch {
    canMakePipes = false;
  }
  return spare.pop();
}

export function closeEnds(pipes: readonly (Pipe | undefined)[], end: keyof Pipe): void {
  for (const pipe of pipes) if (pipe) closeSync(pipe[end]);
}

function makePipes(): void {
  const folder = mkdtempSync(join(tmpdir(), "luau-jit-"));
  try {
    const paths = Array.from({ length: BATCH_SIZE }, (_, index) => join(folder, `${index}`));
    execFileSync("mkfifo", paths, { stdio: "ignore" });
    for (const path of paths) {
      const reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      spare.push({ reader, writer: openSync(path, constants.O_WRONLY) });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
