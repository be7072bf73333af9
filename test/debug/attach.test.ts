// A debugger that attaches to a host. The host is a process of its own, since a stop blocks its whole thread.

import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { connect, createServer } from "node:net";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { Luau } from "../../dist/index.js";
import { listenForDebugger } from "../../dist/node.js";
import { adapter, connectTo, folderWith, IS_THOROUGH, start } from "./client.ts";

const thorough = describe.runIf(IS_THOROUGH);
const entry = (name) => JSON.stringify(new URL(`../../dist/${name}.js`, import.meta.url));

/** The host's own code has `listen`, `say` to the test, and `hear`, which waits for `tell`. */
const PRELUDE = `import * as fs from "node:fs";
  import { createInterface } from "node:readline";
  import { Luau } from ${entry("index")};
  import { blockingCompiler, fileCache, fileModules, listenForDebugger } from ${entry("node")};
  const say = (value) => fs.writeSync(1, JSON.stringify(value ?? null) + "\\n");
  const input = createInterface(process.stdin)[Symbol.asyncIterator]();
  const hear = () => input.next();
  const runMain = (vm, options) => vm.run(fs.readFileSync("main.luau"), { name: "main.luau", ...options });
  const JIT = { jit: "all", jitThreshold: 50, compiler: await blockingCompiler() };
  async function listen(vms, options) {
    const server = await listenForDebugger(vms, { port: 0, ...options });
    say(server.port);
    return server;
  }\n`;

async function startHost(code, program, folder) {
  const files = {
    ...(typeof program === "string" ? { "main.luau": program } : program),
    "host.mjs": PRELUDE + code,
  };
  folder ??= folderWith(files);
  const child = start(["host.mjs"], folder);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const host = {
    child,
    folder,
    files,
    tell: () => child.stdin.write("\n"),
    async next() {
      const { value } = await lines.next();
      if (value === undefined)
        throw new Error(`the host has ended: ${await child.exit} ${child.errors}`);
      return JSON.parse(value);
    },
    connect: () => connectTo(host.port, folder, files),
    async attach(breakpoints = []) {
      const client = await host.connect();
      await client.begin();
      await client.ask("attach");
      client.breakpoints = await client.setBreakpoints(breakpoints);
      await client.ask("configurationDone");
      return client;
    },
  };
  host.port = await host.next();
  return host;
}

const resume = (client) => client.ask("continue", { threadId: client.last.threadId });

test("stops a compiled loop that never returns, in a function that it has inlined", async () => {
  const host = await startHost(
    `const vm = await Luau.create(JIT);
    await listen(vm);
    vm.globals.set("report", () => say(vm.stats().compiled.map(({ name }) => name)));
    say(runMain(vm));`,
    `local function damage(hit)
      local dealt = hit.power * 2
      return dealt -- @dealt
    end
    local function battle(seed)
      local unused, flag, total, turn = seed * 1.5, seed > 0, 0, 0
      while total >= 0 do
        turn += 1
        local hit = { power = turn % 7 }
        local spare = { turn }
        total += damage(hit)
        if seed == 2 and turn == 1e5 then report() end
        if seed == 1 and turn == 3 then break end
      end
      return total
    end
    for _ = 1, 200 do battle(1) end
    return battle(2)`,
  );
  expect(await host.next()).toContain("battle");
  const client = await host.attach(["dealt"]);
  const [, caller] = (await client.stopped()).frames;
  const locals = await client.locals(caller);
  const turn = Number(locals.turn);
  const total = 42 * Math.floor((turn - 1) / 7) + ((turn - 1) % 7) * (((turn - 1) % 7) + 1);
  expect(turn).toBeGreaterThan(1e5);
  expect(locals).toEqual({
    seed: "2",
    unused: "3",
    flag: "true",
    total: `${total}`,
    turn: `${turn}`,
    hit: `{power = ${turn % 7}}`,
    spare: `{${turn}}`,
  });
  expect((await client.locals()).dealt).toBe(`${(turn % 7) * 2}`);
  await client.evaluate("dealt = 0");
  await client.set(await client.scope("Locals", caller), "total", "-5");
  await resume(client);
  expect(await host.next()).toBe(-5);
});

test("checks its arguments, and listens only on loopback", async () => {
  const vm = await Luau.create();
  await expect(listenForDebugger({})).rejects.toThrow("only to a VM");
  await expect(listenForDebugger(vm, { prot: 1 })).rejects.toThrow('unknown option "prot"');
  await expect(listenForDebugger(vm, { port: "1" })).rejects.toThrow("port must be a whole number");
  await expect(listenForDebugger(vm, { host: "" })).rejects.toThrow("host must be");

  const server = await listenForDebugger(vm, { port: 0 });
  await expect(listenForDebugger(vm, { port: 0 })).rejects.toThrow("has a debugger already");
  const other = await Luau.create();
  // The system names the address, which would be another if it listened on all.
  await expect(listenForDebugger(other, { port: server.port })).rejects.toThrow(
    `address already in use 127.0.0.1:${server.port}`,
  );
  server.close();
  (await listenForDebugger([vm, other], { port: server.port })).close();
  expect(() => server.add(vm)).toThrow("has been closed");
  expect(vm.run("return 1")).toBe(1);
});

thorough("compiled code", () => {
  const GAME = `local function cold(n)
      local half = n / 2
      return half -- @cold
    end
    local function hot(n)
      local sum = 0
      for i = 1, n do sum += i end
      return sum
    end
    local function outer(call, n)
      local dead, kept = n * 3, n + 1
      local result = call(n)
      return result + kept
    end
    return { hot = hot, cold = cold, outer = outer }`;
  /** After each `tell` it plays, and says which hot functions are interpreted. */
  const PLAY = `const [hot, cold, outer] = ["hot", "cold", "outer"].map((name) => game.get(name));
    const through = (n) => cold(n);
    for (;; await hear()) {
      let last;
      for (let n = 1; n <= 6000; n++) (hot(10), (last = outer(through, n)));
      const { interpreted, compilations, storedCodeUses } = vm.stats();
      say({ last, interpreted: interpreted.map(({ name }) => name), compilations, storedCodeUses });
    }`;

  test("stays in functions without a breakpoint, and comes back without being compiled again", async () => {
    const host = await startHost(
      `const vm = await Luau.create(JIT); await listen(vm); const game = runMain(vm); ${PLAY}`,
      GAME,
    );
    const before = await host.next();
    expect(before).toMatchObject({ last: 9001, interpreted: [] });
    const client = await host.attach([{ at: "cold", condition: "n == 6000" }]);
    host.tell();
    const { frames } = await client.stopped();
    expect(frames.map(({ name }) => name)).toEqual(["cold", "through", "outer"]);
    expect(await client.locals(frames[2])).toMatchObject({ dead: "18000", kept: "6001" });
    await client.set(await client.scope("Locals", frames[2]), "kept", "'1'");
    await resume(client);
    expect(await host.next()).toEqual({ ...before, last: 3001, interpreted: ["cold"] });

    await client.ask("disconnect");
    host.tell();
    expect(await host.next()).toEqual(before);
  });

  test("that a VM had before it listened, or has in its cache, keeps no local from the debugger", async () => {
    const code = `const cache = fileCache("cache");
      const first = await Luau.create({ ...JIT, cache });
      const warm = (game) => { for (let n = 0; n < 500; n++) game.get("outer")((x) => game.get("cold")(x), n) };
      warm(runMain(first));
      const vm = await Luau.create({ ...JIT, cache });
      const game = runMain(vm);
      warm(game);
      const snapshot = vm.snapshot();
      await listen(vm);
      vm.restore(snapshot);
      ${PLAY}`;
    const first = await startHost(code, GAME);
    await first.next();
    for (const host of [first, await startHost(code, GAME, first.folder)]) {
      if (host !== first) expect((await host.next()).storedCodeUses).toBeGreaterThan(0);
      const client = await host.attach([{ at: "cold", hitCondition: "77" }]);
      host.tell();
      const { frames } = await client.stopped();
      expect(await client.locals(frames[2])).toMatchObject({ n: "77", dead: "231" });
    }
  });
});

thorough("a game", () => {
  const TICKING = `const vm = await Luau.create({ limits: { timeMs: 1000 }, resolveModule: fileModules({ root: "." }) });
    await listen(vm);
    const update = runMain(vm);
    let frame = 0;
    setInterval(() => (frame = update()), 2);
    for (;;) { await hear(); const was = frame; while (frame < was + 3) await new Promise(setImmediate); say("running") }`;
  const UPDATE = `local frame = 0
    return function()
      frame += 1 -- @frame
      return frame
    end`;
  const expectToRun = async (host) => (host.tell(), expect(await host.next()).toBe("running"));

  test.each([
    ["disconnects", (client) => client.ask("disconnect", { terminateDebuggee: true })],
    ["asks to terminate", (client) => client.ask("terminate")],
    ["goes away", (client) => client.writable.destroy()],
    ["sends what is no JSON", (client) => client.writable.write("Content-Length: 2\r\n\r\n{{")],
    [
      "sends what is no request",
      (client) => client.writable.write("Content-Length: 4\r\n\r\nnull"),
    ],
    ["sends no header", (client) => client.writable.write("hello\n")],
    [
      "announces a gigabyte",
      (client) => client.writable.write("Content-Length: 1000000000\r\n\r\n"),
    ],
  ])("goes on if a client that has stopped it %s, and takes the next", async (_, leave) => {
    const host = await startHost(TICKING, UPDATE);
    const client = await host.attach(["frame"]);
    await client.stopped();
    await leave(client);
    await client.closed;
    await expectToRun(host);
    expect((await (await host.attach(["frame"])).stopped()).line).toBe(3);
  });

  test("is not disturbed by wrong arguments, a second client, or a web page's request", async () => {
    const host = await startHost(TICKING, UPDATE);
    const client = await host.attach(["frame"]);
    const { threadId } = await client.stopped();
    for (const [request, args, message] of [
      ["stackTrace", { threadId: 99 }, "there is no thread 99"],
      ["scopes", { frameId: "1" }, "frameId must be a whole number"],
      ["variables", { variablesReference: 1e6 }, "there are no variables"],
      ["setBreakpoints", { source: {}, breakpoints: [] }, "path is missing"],
      ["setBreakpoints", { source: { path: "a" }, breakpoints: [3] }, "must be an object"],
      ["setExceptionBreakpoints", { filters: ["some"] }, "there is no filter some"],
      ["evaluate", ["x"], "arguments must be an object"],
      ["launch", { program: "main.luau" }, "attach to it"],
    ]) {
      await expect(client.ask(request, args)).rejects.toThrow(message);
    }
    await expect((await host.connect()).begin()).rejects.toThrow("another debugger is attached");

    const [stale] = client.last.frames;
    await client.setBreakpoints([]);
    await client.go("next");
    await expect(client.evaluate("frame", stale)).rejects.toThrow("there is no frame");
    await client.ask("disconnect", { threadId });
    await client.closed;

    const body = JSON.stringify({ seq: 1, type: "request", command: "initialize" });
    const page = connect(host.port, "127.0.0.1");
    page.write(`POST / HTTP/1.1\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
    expect(await page.toArray()).toEqual([]);
    await expectToRun(host);
  });

  test("is reached through luau-jit debug, with the breakpoints that were set before", async () => {
    const host = await startHost(TICKING, UPDATE);
    const client = adapter(host.files, ["debug"], host.folder);
    await client.begin();
    const [{ id }] = await client.setBreakpoints(["frame"]);
    await client.ask("attach", { port: host.port });
    expect(await client.stopped()).toMatchObject({ line: 3, hitBreakpointIds: [id] });
    client.child.kill();
    await expectToRun(host);

    const second = adapter(host.files, ["debug"], host.folder);
    await second.begin();
    await second.ask("attach", { port: host.port });
    await second.ask("pause", { threadId: 1 });
    expect(await second.stopped()).toMatchObject({ reason: "pause", line: 3 });
    await second.ask("disconnect");
    expect(await second.child.exit).toBe(0);
    await expectToRun(host);
  });

  test("that is not there is reported", async () => {
    const server = createServer((socket) => socket.resume().end("hello\n")).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    const client = adapter({});
    await client.begin();
    await expect(client.ask("attach", { port: 1e6 })).rejects.toThrow(
      "port must be from 1 to 65535",
    );
    await expect(client.ask("attach", { port: server.address().port })).rejects.toThrow(
      "is no debug server",
    );
  });

  test("finds files below another root, and on the client's own machine", async () => {
    const host = await startHost(
      `const vm = await Luau.create({ resolveModule: fileModules({ root: "game" }) });
      await listen(vm);
      setInterval(vm.run("return require('./rules')", { name: "start.luau" }), 2);`,
      { "game/rules.luau": UPDATE, "game/start.luau": "" },
    );
    const client = await host.attach();
    await client.setBreakpoints(["frame"], "game/rules.luau");
    expect((await client.stopped()).frames[0].source.path).toBe(`${host.folder}/game/rules.luau`);
    await client.ask("disconnect");
    await client.closed;

    const remote = await host.connect();
    await remote.begin();
    await remote.ask("attach", { root: "/elsewhere/game" });
    const source = { path: "/elsewhere/game/rules.luau" };
    const { breakpoints } = await remote.ask("setBreakpoints", {
      source,
      breakpoints: [{ line: 3 }],
    });
    expect(breakpoints[0].verified).toBe(true);
    expect((await remote.stopped()).frames[0].source).toMatchObject(source);
  });
});

thorough("a host", () => {
  test("has no limit charged for a stop, in any VM, and no step for what the client runs", async () => {
    const host = await startHost(
      `const play = async (vm) => {
        const outer = await Luau.create({ limits: { timeMs: 1500 } });
        outer.globals.set("inner", () => runMain(vm));
        const result = outer.run("local n = inner() for i = 1, 1e5 do end return n");
        return [result, vm.stats().steps];
      };
      const options = { limits: { timeMs: 1500, steps: 30_000 } };
      const vm = await Luau.create(options);
      await listen(vm);
      await hear();
      say(await play(vm));
      say(await play(await Luau.create(options)));`,
      `local sum = 0
      for i = 1, 100 do
        sum += i -- @sum
      end
      for i = 1, 29000 do sum += 1 end
      return sum`,
    );
    const client = await host.attach([{ at: "sum", condition: "tostring(i) == '50'" }]);
    host.tell();
    await client.stopped();
    await client.evaluate("for i = 1, 1e6 do end");
    await expect(client.evaluate("while true do end")).rejects.toThrow("time limit");
    await new Promise((resolve) => setTimeout(resolve, 700));
    await resume(client);
    const debugged = await host.next();
    expect(debugged).toEqual(await host.next());
    expect(debugged[0]).toBe(34_050);
  });

  test("takes snapshots without the breakpoints, and keeps those through a restore", async () => {
    const host = await startHost(
      `const vm = await Luau.create(JIT);
      await listen(vm);
      const bump = runMain(vm);
      for (let n = 0; n < 200; n++) bump(1);
      const early = vm.snapshot();
      say("ready");
      await hear();
      const late = vm.snapshot();
      const fork = await Luau.create({ snapshot: late });
      say([fork.inherit(bump)(1), fork.run("return pcall(error)")]);
      for (const snapshot of [late, early]) (vm.restore(snapshot), say(bump(5)));`,
      `local count = 0\nreturn function(by)\n  count += by -- @count\n  return count\nend`,
    );
    await host.next();
    const client = await host.attach(["count"]);
    await client.ask("setExceptionBreakpoints", { filters: ["caught"] });
    host.tell();
    expect(await host.next()).toEqual([201, false]);
    for (const _ of ["late", "early"]) {
      await client.stopped();
      expect(await client.evaluate("count, by")).toBe("200, 5");
      await resume(client);
      expect(await host.next()).toBe(205);
    }
  });

  test("saves the same bytes with breakpoints as without, and keeps those through a restore", async () => {
    const host = await startHost(
      `const vm = await Luau.create({ optimizationLevel: 2 });
      await listen(vm);
      const handles = { bump: runMain(vm) };
      const plain = vm.save({ handles });
      say("ready");
      await hear();
      const bytes = vm.save({ handles });
      say([Buffer.from(bytes).equals(plain), (await Luau.create()).restore(bytes).bump(1)]);
      try { vm.restore(bytes.subarray(0, -1)) } catch { say(handles.bump(2)) }
      say(vm.restore(bytes).bump(2));`,
      `local function double(n)
        return n * 2 -- @double
      end
      return function(by) return double(by + 1) + 1 end`,
    );
    await host.next();
    const client = await host.attach(["double"]);
    host.tell();
    expect(await host.next()).toEqual([true, 5]);
    for (const _ of ["refused", "restored"]) {
      const { frames } = await client.stopped();
      expect(frames.map(({ name, line }) => `${name}:${line}`)).toEqual([
        "double:2",
        "(anonymous):4",
      ]);
      expect(await client.locals()).toEqual({ n: "3" });
      await resume(client);
      expect(await host.next()).toBe(7);
    }
  });

  test("starts and stops coverage while there are breakpoints", async () => {
    const host = await startHost(
      `const vm = await Luau.create(JIT);
      await listen(vm);
      const double = runMain(vm);
      await hear();
      vm.startCoverage();
      vm.restore(vm.snapshot());
      double(1);
      say(vm.stopCoverage().lcov.match(/DA:2,\\d+/)[0]);
      say(double(2));`,
      `return function(n)\n  return n * 2 -- @double\nend`,
    );
    const client = await host.attach(["double"]);
    host.tell();
    for (const [n, said] of [
      ["1", "DA:2,1"],
      ["2", 4],
    ]) {
      await client.stopped();
      expect(await client.locals()).toEqual({ n });
      await resume(client);
      expect(await host.next()).toBe(said);
    }
  });

  test.each([false, true])(
    "keeps breakpoints through reloads, with debuggable %s",
    async (debuggable) => {
      const older = `local calls = 0\nlocal M = {}\nfunction M.next()\n  calls += 1\n  return calls\nend\nreturn M`;
      const newer = `local calls = 0\nlocal M = {}\nlocal step = math.max(10)\nfunction M.next()\n\n  calls += step\n  return calls\nend\nreturn M`;
      const host = await startHost(
        `const vm = await Luau.create({ ...JIT, debuggable: ${debuggable}, resolveModule: fileModules({ root: "." }) });
      await listen(vm);
      const next = runMain(vm);
      for (let n = 0; n < 100; n++) next();
      await hear();
      try { vm.reload("rules.luau", "error('no')") } catch { say(next()) }
      fs.writeFileSync("rules.luau", ${JSON.stringify(newer)});
      vm.reload("rules.luau");
      say(next());`,
        { "main.luau": "return require('./rules').next", "rules.luau": older },
      );
      const client = await host.attach();
      const [{ id }] = await client.setBreakpoints([5], "rules.luau");
      host.tell();
      expect((await client.stopped()).line).toBe(5);
      expect((await client.go()).line).toBe(6);
      const moved = client.events.findLast(({ event }) => event === "breakpoint");
      expect(moved.body.breakpoint).toEqual({ id, verified: true, line: 6 });
      expect(await client.values(await client.scope("Upvalues"))).toEqual({
        calls: "101",
        step: "10",
      });
      await resume(client);
      expect([await host.next(), await host.next()]).toEqual([101, 111]);
    },
  );

  test("has several VMs, which come and go", async () => {
    const host = await startHost(
      `const lobby = await Luau.create();
      const server = await listen(lobby);
      lobby.spawn("local guests = 3 + ... task.wait(1e9)", { args: [1] });
      await hear();
      const room = await Luau.create();
      server.add(room, "room 7");
      await room.runAsync(fs.readFileSync("main.luau"), { name: "main.luau", args: [async () => 8] });
      room.dispose();
      say("gone");
      await hear();
      server.close();
      say(lobby.run("return 1"));`,
      `local fetch = ...\nlocal got = fetch() -- @fetch\nreturn got`,
    );
    const client = await host.attach(["fetch"]);
    host.tell();
    const { threadId } = await client.stopped();
    const { threads } = await client.ask("threads");
    expect(threads.map(({ name }) => name)).toEqual([
      "VM 1: main",
      "VM 1: task script:1 (suspended)",
      "room 7: main",
      "room 7: task main.luau:1 (running)",
    ]);
    const [asleep] = (await client.ask("stackTrace", { threadId: threads[1].id })).stackFrames;
    expect(await client.evaluate("guests", asleep)).toBe("4");
    expect(await client.go("next")).toMatchObject({ line: 3, threadId });
    expect(await client.evaluate("got")).toBe("8");
    await resume(client);
    await host.next();
    expect((await client.ask("threads")).threads).toEqual([{ id: 1, name: "main" }]);
    host.tell();
    await client.event("terminated");
    expect(await host.next()).toBe(1);
  });

  test("is heard in a loop of its own that never returns to the event loop, and paused in whichever VM runs", async () => {
    const host = await startHost(
      `const [idle, vm] = [await Luau.create(), await Luau.create()];
      await listen([idle, vm]);
      vm.spawn(fs.readFileSync("main.luau"), { name: "main.luau" });
      for (;;) (vm.tick(0.01), Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5));`,
      `while true do\n  task.wait(0.05)\nend`,
    );
    const client = await host.attach();
    await client.ask("pause", { threadId: 1 });
    expect(await client.stopped()).toMatchObject({ reason: "pause", name: "(main)" });
  });

  test("shows its instances as scripts see them, and calls a getter only when asked", async () => {
    const host = await startHost(
      `let calls = 0;
      class Player { name = "Ann"; hp = 10; secret = 1; friend = this; get rank() { return ++calls } }
      const vm = await Luau.create({ limits: { memoryBytes: 2e6 } });
      vm.defineClass(Player, {
        properties: { name: "read", hp: "write", friend: "read", rank: "read" },
        operators: { tostring: () => String(++calls), index: () => ++calls },
      });
      await listen(vm);
      await hear();
      const player = new Player();
      try { runMain(vm, { args: [player] }) } catch ({ kind }) { say([player.hp, calls, kind]) }`,
      `local player = ...\nlocal all = {} -- @all\nwhile true do all[#all + 1] = { 1 } end`,
    );
    const client = await host.attach(["all"]);
    await client.ask("setExceptionBreakpoints", { filters: ["uncaught"] });
    host.tell();
    await client.stopped();
    const { player } = await client.children(await client.scope("Locals"));
    expect(await client.values(player)).toEqual({
      name: '"Ann"',
      hp: "10",
      friend: "Player",
      rank: "(getter)",
    });
    expect(await client.values((await client.children(player)).rank)).toEqual({ rank: "1" });
    const greed = "local all = {} while true do pcall(function() all[#all + 1] = { 1 } end) end";
    await expect(client.evaluate(greed)).rejects.toThrow("not enough memory");
    await client.set(player, "hp", "player.hp + 1");
    await expect(client.set(player, "name", "'Bo'")).rejects.toThrow("read-only");
    expect(await client.go()).toMatchObject({ reason: "exception", text: "not enough memory" });
    expect((await client.locals()).all).toContain("{...}");
    await resume(client);
    expect(await host.next()).toEqual([11, 1, "memory"]);
  });

  test("that is bundled needs one more line, and is told so", async () => {
    const main = `const { Luau } = require("luau-jit"), { listenForDebugger } = require("luau-jit/node");
      listenForDebugger(Luau.createSync(), { port: 0 }).then((server) => server.close());`;
    const folder = folderWith({
      "package.json": "{}",
      "bare.cjs": main,
      "whole.cjs": `require("luau-jit/bundled-debugger"); ${main}`,
    });
    mkdirSync(`${folder}/node_modules`);
    symlinkSync(
      fileURLToPath(new URL("../..", import.meta.url)),
      `${folder}/node_modules/luau-jit`,
    );
    const entryPoints = ["bare.cjs", "whole.cjs"];
    await build({
      absWorkingDir: folder,
      entryPoints,
      outdir: "out",
      bundle: true,
      platform: "node",
      logLevel: "error",
    });
    const [bare, whole] = ["bare", "whole"].map((name) => start([`out/${name}.js`], folder));
    expect([await whole.exit, whole.errors, await bare.exit]).toEqual([0, "", 1]);
    expect(bare.errors).toContain('import "luau-jit/bundled-debugger"');
  });

  test("can wait for a debugger, and ends when it has nothing left to do", async () => {
    const host = await startHost(
      `const vm = await Luau.create();
      const { port, close } = await listenForDebugger(vm, { port: 0 });
      close();
      const listening = listenForDebugger(vm, { port, wait: true });
      const { connect } = await import("node:net");
      const probe = () => connect(port, "127.0.0.1").on("error", probe).on("connect", function () { this.end(); say(port) });
      probe();
      await listening;
      runMain(vm);
      process.stdin.destroy();`,
      "local a = math.random(1)",
    );
    const client = await host.attach([{ at: 1, logMessage: "first" }]);
    await client.event("terminated");
    expect([client.output.console, await host.child.exit]).toEqual(["first\n", 0]);
  });
});
