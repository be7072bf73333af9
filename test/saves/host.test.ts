// What a save has of the host's: handles, functions, modules and instances.

import { describe, expect, test } from "vitest";
import { LuauTable, Vector } from "../../src/index.ts";
import { failureOf } from "../api/support.ts";
import { movedAfter, newVm } from "./support.ts";

describe("handles", () => {
  test("come back under their names, and older ones stop working", () => {
    const vm = newVm();
    const [state, bump] = vm.run(
      "local s = { n = 0 } return s, function() s.n += 1 return s.n end",
      { all: true },
    );
    bump();
    const task = vm.spawn("task.wait(1) return 'done'");
    const bytes = vm.save({ handles: { state, bump, task, again: state, globals: vm.globals } });

    const other = newVm();
    const older = other.createTable();
    const handles = other.restore(bytes);
    expect([handles.bump(), handles.state.get("n"), bump()]).toEqual([2, 2, 2]);
    expect([handles.again.equals(handles.state), handles.globals.equals(other.globals)]).toEqual([
      true,
      true,
    ]);
    other.tick(1);
    expect(handles.task.results).toEqual(["done"]);
    expect(() => older.get(1)).toThrow("restored a save");
  });

  test("must be this VM's", () => {
    const [vm, other] = [newVm(), newVm()];
    expect(() => vm.save({ handles: { x: other.createTable() } })).toThrow(
      "handles.x must be a handle",
    );
    expect(() => vm.save({ handles: [vm.createTable()] })).toThrow("handles must be an object");
    expect(() => vm.save({ handle: {} })).toThrow('unknown option "handle"');
  });

  test("keep environments, with their own modules and their safety", () => {
    const options = { resolveModule: () => "return { count = 0 }" };
    const vm = newVm(undefined, options);
    const [one, two] = [vm.createEnvironment(), vm.createEnvironment()];
    const bump = "local m = require('m') m.count += 1 return m.count, math.floor(1.5)";
    const step = vm.load(bump, { environment: one });
    step();
    const other = newVm();
    const handles = other.restore(vm.save({ handles: { one, two, step } }));
    expect(other.run(handles.step, { all: true })).toEqual([2, 1]);
    expect(() => other.run(bump, { environment: handles.two })).toThrow("no such module");
    other.globals.set("math", { floor: () => "replaced" });
    expect(other.run(handles.step, { all: true })).toEqual([3, "replaced"]);
  });
});

describe("host functions", () => {
  const hostOf = (who) => (vm) => {
    vm.globals.set("send", () => `${who} sends`);
    vm.globals.set("api", { net: [{ ping: () => `${who} pings` }] });
    vm.registerModule("clock", { now: () => `${who} knows` });
    vm.registerModule("plain", () => `${who} is plain`);
  };

  test("are the restoring VM's, found by the names that the host gave", () => {
    const vm = newVm(hostOf("old"));
    vm.run(`kept = { send, api.net[1].ping, require("clock").now, require("plain") }
      byFunction = { [send] = "key" } send, api = nil`);
    const other = newVm(hostOf("new"));
    other.restore(vm.save());
    expect(
      other.run("return kept[1](), kept[2](), kept[3](), kept[4](), byFunction[kept[1]], send", {
        all: true,
      }),
    ).toEqual(["new sends", "new pings", "new knows", "new is plain", "key", undefined]);
  });

  test("can be saved again, and restored in the VM that saved them", () => {
    const vm = movedAfter(
      "local own = send send = nil function call() return own() end",
      hostOf("one"),
    );
    const bytes = vm.save();
    vm.run("call = nil");
    vm.collect();
    vm.restore(bytes);
    expect(vm.run("return call()")).toBe("one sends");
  });

  test("keep their names in a fork, also once they have been replaced", () => {
    const vm = newVm(hostOf("first"));
    vm.run("old = send");
    const fork = newVm((own) => own.globals.set("send", () => "fork"), { snapshot: vm.snapshot() });
    const other = newVm(hostOf("other"));
    other.restore(fork.save());
    expect(other.run("return old(), send(), old == send", { all: true })).toEqual([
      "other sends",
      "other sends",
      false,
    ]);
  });

  test("in any other table go by their keys, unless two have one", () => {
    let environment;
    const setUp = (text) => (vm) => (environment = vm.createEnvironment().set("log", () => text));
    const vm = newVm(setUp("old"));
    const bytes = vm.save({ handles: { environment } });
    vm.globals.set("first", environment).set("second", vm.createTable({ log: () => {} }));
    expect(failureOf(() => vm.save()).message).toMatch(
      /since another has the name <table>.log too \(at globals.\w+.log\)/,
    );
    const other = newVm(setUp("new"));
    expect(other.run("return log()", other.restore(bytes))).toBe("new");
  });

  test("that came as arguments can be named by hostValues", () => {
    const [vm, other] = [newVm(), newVm()];
    const onDone = () => "old";
    vm.run("local done = ... function finish() return done() end", { args: [onDone] });
    expect(failureOf(() => vm.save())).toMatchObject({
      kind: "save",
      message:
        "cannot save the host function 'onDone', which the host has given no name (at globals.finish<upvalue done>)",
    });
    other.restore(vm.save({ hostValues: { onDone } }), { hostValues: { onDone: () => "new" } });
    expect(other.run("return finish()")).toBe("new");
  });

  test("that only the restoring host has set stay, unlike its other globals", () => {
    const other = newVm((vm) => vm.globals.set("added", { call: () => "new" }).set("data", 1));
    other.restore(newVm().save());
    expect(other.run("return added.call(), data", { all: true })).toEqual(["new", undefined]);
  });

  test.each([
    ["send", "the host function send"],
    ["api.net[1].ping", "the host function api.net[0].ping"],
    ["require('clock')", 'the registered module require("clock")'],
  ])("that the restoring VM lacks are an error: %s", (expression, what) => {
    const vm = newVm(hostOf("old"));
    vm.run(`kept = ${expression} send, api = nil`);
    const other = newVm();
    other.run("x = 1");
    expect(failureOf(() => other.restore(vm.save())).message).toBe(
      `cannot restore: the save needs ${what}, which this VM does not have`,
    );
    expect(other.globals.get("x")).toBe(1);
  });
});

describe("a registered module", () => {
  const hostOf = (speed) => (vm) =>
    vm.registerModule("config", {
      speed,
      limits: { most: speed * 10 },
      bytes: Uint8Array.of(speed),
      get: () => speed,
    });

  test("is the restoring VM's, down to its parts", () => {
    const vm = newVm(hostOf(1));
    vm.run("config = require('config') limits = config.limits seen = { [limits] = true }");
    const other = newVm(hostOf(2));
    other.run("require('config').speed = 'changed before'");
    other.restore(vm.save());
    const probe =
      "return config.speed, limits.most, buffer.readu8(config.bytes, 0), config == require('config'), seen[config.limits]";
    expect(other.run(probe, { all: true })).toEqual([2, 20, 2, true, true]);
  });

  test.each([
    "config.limits.most = 5",
    "config.extra = 5",
    "config.speed = nil",
    "table.freeze(config)",
    "buffer.writeu8(config.bytes, 0, 9)",
  ])("is saved with its contents once a script has changed it: %s", (change) => {
    const vm = newVm(hostOf(1));
    vm.run(`local config = require('config') ${change}`);
    const other = newVm(hostOf(2));
    other.restore(vm.save());
    const probe =
      "local c = require('config') return c.speed, c.extra, c.limits.most, table.isfrozen(c), buffer.readu8(c.bytes, 0)";
    expect(other.run(probe, { all: true })).toEqual(vm.run(probe, { all: true }));
    expect(other.run("return require('config').get()")).toBe(2);
  });

  test("that a script has made keeps its state", () => {
    const setUp = (vm) =>
      vm.registerModule("next", vm.run("local n = 0 return function() n += 1 return n end"));
    expect(movedAfter("require('next')()", setUp).run("return require('next')()")).toBe(2);
  });
});

describe("an instance", () => {
  class Player {
    constructor(data) {
      this.data = data;
    }
    hit() {
      return "hit";
    }
  }
  class World {
    constructor(name) {
      this.name = name;
    }
  }
  const saving = { save: (player) => player.data, load: (data) => new Player(data) };
  const define =
    (own = saving) =>
    (vm) =>
      vm.defineClass(Player, { methods: { hit: true }, properties: { data: "read" }, ...own });
  const withPlayer = (player, own) =>
    newVm((vm) => (define(own)(vm), vm.run("players = { ... }", { args: [player, player] })));

  test("goes through its class's save and load, once", () => {
    const data = {
      plain: [1, -0, NaN, "é\udc80", 2n ** 70n, null, undefined, true, {}],
      sets: new Map([[1, new Set(["a"])]]),
      others: [Uint8Array.of(1), new Vector(1, 2, 0.1)],
    };
    const vm = withPlayer(new Player(data));
    vm.run("scores = { [players[1]] = 5 } hit = players[1].hit");
    const other = newVm(define());
    other.restore(vm.save());
    const player = other.run("return players[1]");
    expect(player).toStrictEqual(new Player(data));
    expect(
      other.run("return ... == players[2], scores[...], hit(...), hit == (...).hit", {
        args: [player],
        all: true,
      }),
    ).toEqual([true, 5, "hit", true]);
  });

  test("can have handles, named functions and a long chain of other instances in its data", () => {
    const send = () => {};
    const setUp = (vm) => (define()(vm), vm.globals.set("send", send));
    const vm = newVm(setUp);
    const [state, callback] = vm.run("state = {} return state, function() return 'called' end", {
      all: true,
    });
    let player = new Player({ state, callback, send });
    state.set("owner", player);
    for (let count = 0; count < 20_000; count++) player = new Player(player);
    vm.globals.set("last", player);
    const other = newVm(setUp);
    other.restore(vm.save());
    for (player = other.globals.get("last"); player.data instanceof Player;) player = player.data;
    expect(player.data.state).toBeInstanceOf(LuauTable);
    expect([
      player.data.callback(),
      player.data.send,
      player.data.state.equals(other.globals.get("state")),
    ]).toEqual(["called", send, true]);
    expect(other.run("return state.owner")).toBe(player);
  });

  test("that load finds among the host's own is one userdata from then on", () => {
    const player = new Player(7);
    const vm = withPlayer(player, { save: () => 7, load: () => player });
    vm.restore(vm.save());
    vm.collect();
    expect(vm.run("return ... == players[1]", { args: [player] })).toBe(true);
  });

  test("without save and load goes by its name", () => {
    const setUp = (name) => (vm) => (
      vm.defineClass(World, { properties: { name: "read" } }),
      vm.globals.set("world", new World(name))
    );
    const other = newVm(setUp("new"));
    other.restore(newVm(setUp("old")).save());
    expect(other.run("return world.name")).toBe("new");
  });

  const cyclic = new Player();
  cyclic.data = [new Player(cyclic)];
  test.each([
    [new Player(), {}, ", whose definition has no save and load"],
    [new Player({ at: [new Date()] }), saving, ": its data.at[0] is an instance of Date"],
    [new Player(() => {}), saving, ": its data is a function that has no name"],
    [cyclic, saving, ": its data leads back to it"],
    [new Player(), { ...saving, save: () => JSON.parse("") }, ": Unexpected end of JSON input"],
  ])("that cannot be saved is an error with its path: %#", (player, own, reason) => {
    expect(failureOf(() => withPlayer(player, own).save()).message).toBe(
      `cannot save an instance of Player${reason} (at globals.players[1])`,
    );
  });

  test("that cannot be loaded leaves the VM as it was", () => {
    const bytes = withPlayer(new Player(1)).save();
    const refusal = (setUp) => {
      const vm = newVm(setUp);
      const table = vm.createTable([1]);
      const { message } = failureOf(() => vm.restore(bytes));
      expect([table.get(1), vm.globals.get("players")]).toEqual([1, undefined]);
      return message;
    };
    expect(refusal(define({}))).toContain("needs the class Player, with save and load");
    expect(refusal(define({ ...saving, load: () => 1 }))).toContain("must give an instance");
    expect(refusal((vm) => define({ ...saving, load: () => vm.run("") })(vm))).toContain(
      "must not use the VM",
    );
  });

  test("needs both or neither", () => {
    expect(() => newVm(define({ save() {} }))).toThrow("both save and load");
  });
});
