// Microsoft's protocol client, with each message checked against the schema, and some shorthands.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished } from "vitest";
import { COMMAND } from "../cli/support.ts";
import { temporaryFolder } from "../support/folders.ts";
import { faultIn } from "./schema.ts";

/** The tests that `npm test` leaves to `test:thorough`. */
export const IS_THOROUGH = Boolean(process.env.LUAU_THOROUGH);

export class Client extends DebugClient {
  /** The events that `event` has not taken. */
  events = [];
  output = { stdout: "", stderr: "", console: "" };
  #faults = [];
  #count = 0;

  /** `files` has the contents of the files in `folder`. */
  constructor(readable, writable, folder, files) {
    super("", "", "luau-jit");
    Object.assign(this, { folder, files, writable });
    this.connect(readable, writable);
    writable.on("error", () => {});
    onTestFinished(() => expect(this.#faults).toEqual([]));
  }

  dispatch(body) {
    const message = JSON.parse(body);
    const fault = message.seq === ++this.#count ? faultIn(message) : `${body} is out of sequence`;
    if (fault) this.#faults.push(fault);
    if (message.event === "output") this.output[message.body.category] += message.body.output;
    if (message.event) this.events.push(message);
    super.dispatch(body);
    this.emit("message");
  }

  async ask(command, args) {
    return (await this.send(command, args)).body;
  }

  async until(isDone) {
    while (!isDone()) await once(this, "message");
  }

  /** The body of the next event of this kind. It fails at once if the session ends first. */
  async event(name) {
    const find = (wanted) => this.events.findIndex(({ event }) => event === wanted);
    await this.until(() => find(name) >= 0 || find("terminated") >= 0);
    if (find(name) < 0) throw new Error(`no ${name} event: ${JSON.stringify(this.output)}`);
    return this.events.splice(find(name), 1)[0].body;
  }

  async begin(args) {
    const defaults = {
      adapterID: "luau-jit",
      linesStartAt1: true,
      columnsStartAt1: true,
      pathFormat: "path",
    };
    const capabilities = await this.ask("initialize", { ...defaults, ...args });
    await this.event("initialized");
    return capabilities;
  }

  /** The line that ends in `-- @mark`. */
  lineOf(mark, file = "main.luau") {
    const index = this.files[file].split("\n").findIndex((line) => line.endsWith(`-- @${mark}`));
    expect(index, mark).toBeGreaterThanOrEqual(0);
    return index + 1;
  }

  /** Each is a mark, a line, or a breakpoint with `at` for one of those. */
  async setBreakpoints(wishes, file = "main.luau") {
    const breakpoints = wishes.map((wish) => {
      const { at, ...rest } = typeof wish === "object" ? wish : { at: wish };
      return { line: typeof at === "string" ? this.lineOf(at, file) : at, ...rest };
    });
    const source = { path: join(this.folder, file) };
    return (await this.ask("setBreakpoints", { source, breakpoints })).breakpoints;
  }

  /** Waits for a stop, and gives its event with the stack and its top frame's place. */
  async stopped() {
    const event = await this.event("stopped");
    const { stackFrames: frames } = await this.ask("stackTrace", { threadId: event.threadId });
    return (this.last = { ...event, frames, line: frames[0]?.line, name: frames[0]?.name });
  }

  /** `continue` or a step, as far as the next stop. */
  async go(command = "continue") {
    await this.ask(command, { threadId: this.last.threadId });
    return this.stopped();
  }

  /** Lets a launched script run to its end, and gives its exit code. */
  async finish() {
    if (this.last) await this.ask("continue", { threadId: this.last.threadId });
    const { exitCode } = await this.event("exited");
    expect(this.events.filter(({ event }) => event === "stopped")).toEqual([]);
    return exitCode;
  }

  async evaluate(expression, frame = this.last.frames[0]) {
    return (await this.ask("evaluate", { expression, frameId: frame.id, context: "repl" })).result;
  }

  async scope(name, frame = this.last.frames[0]) {
    const { scopes } = await this.ask("scopes", { frameId: frame.id });
    return scopes.find((scope) => scope.name === name);
  }

  /** By name. */
  async children({ variablesReference }, page) {
    const { variables } = await this.ask("variables", { variablesReference, ...page });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  async values(parent, page) {
    const children = Object.values(await this.children(parent, page));
    return Object.fromEntries(children.map(({ name, value }) => [name, value]));
  }

  async locals(frame) {
    return this.values(await this.scope("Locals", frame));
  }

  set({ variablesReference }, name, value) {
    return this.ask("setVariable", { variablesReference, name, value });
  }
}

export function folderWith(files) {
  return realpathSync(temporaryFolder(files));
}

/** A process that does not outlive the test. */
export function start(args, cwd) {
  const child = spawn(process.execPath, args, { cwd });
  child.errors = "";
  child.stderr.on("data", (text) => (child.errors += text));
  child.exit = once(child, "close").then(([code]) => code);
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** A client of the real command. */
export function adapter(files, words = ["debug"], folder = folderWith(files)) {
  const child = start([COMMAND, ...words], folder);
  return Object.assign(new Client(child.stdout, child.stdin, folder, files), { child });
}

/** Launches `main.luau`, with breakpoints in it. */
export async function launch(program, { breakpoints = [], filters = [], prepare, ...args } = {}) {
  const client = adapter(typeof program === "string" ? { "main.luau": program } : program);
  await client.begin();
  await client.ask("launch", { program: join(client.folder, "main.luau"), ...args });
  client.breakpoints = await client.setBreakpoints(breakpoints);
  await client.ask("setExceptionBreakpoints", { filters });
  await prepare?.(client);
  await client.ask("configurationDone");
  return client;
}

export async function connectTo(port, folder, files) {
  const socket = connect({ port, host: "127.0.0.1", noDelay: true });
  await once(socket, "connect");
  onTestFinished(() => void socket.destroy());
  const client = new Client(socket, socket, folder, files);
  client.closed = new Promise((resolve) => socket.on("close", resolve));
  return client;
}
