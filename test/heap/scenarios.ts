// What the heap is tried with: every script of the suite, and the host's own operations.

import { Vector } from "../../src/index.ts";
import { resolveFixture, SCRIPTS } from "../support/fixtures.ts";
import { createVm } from "../support/inside.ts";

const HOST_SCRIPT = `
  local data, ship, double, parse, later = ...
  ship.fuel += #ship:hail("you")
  print(double(data.list, "text").list[3], (pcall(parse, "{")), tostring(ship), data.map.key)
  print(require("@settings").title, DateTime.fromUnixTimestamp(86400):ToIsoDate())
  print(require("@lune/datetime").fromUnixTimestamp(0):formatUniversalTime("%Y"))
  local serde = require("@lune/serde")
  print(serde.encode("json", serde.decode("json", '[{"a":"\\\\n","7":[1.5]},{"b":{}},{"b":null}]'), true))
  record Point { x: number, y: number }
  return { Point { x = 1, y = 2 }, later({ 1, 2 }), buffer.create(9), nested = { print } }`;

const TASKS = `
  local later = ...
  local log = {}
  task.defer(function() table.insert(log, "deferred") end)
  task.delay(1, function(...) table.insert(log, later(...)) end, "late")
  task.cancel(task.delay(1, table.insert, log, "cancelled"))
  for index = 1, 9 do task.spawn(function() task.wait(index % 3) table.insert(log, index) end) end
  task.spawn(error, { message = "on purpose" })
  return log`;

const later = async (value) => value;

/** Each crosses the boundary in ways that no script does by itself. */
const HOST_SCENARIOS = {
  async values(vm, print) {
    class Ship {
      fuel = 3;
    }
    vm.defineClass(Ship, {
      methods: { hail: (ship, whom) => `ahoy ${whom}` },
      properties: { fuel: "write" },
      operators: { tostring: (ship) => `fuel ${ship.fuel}` },
    });
    vm.registerModule("@settings", { title: "Arena" });
    const map = new Map([["key", new Vector(1, 2, 3)]]).set(2n, new Uint8Array(20_000));
    const double = (list) => ({ list: [...list.toJS(), ...list.toJS()] });
    const args = [{ list: ["a", "b"], map }, new Ship(), double, JSON.parse, later];
    const result = await vm.runAsync(HOST_SCRIPT, { args });
    result.set("more", vm.createTable({ bytes: vm.createBuffer(4) }));
    print(JSON.stringify([result.get(1).toJS(), result.length, [...result].length]));
  },
  async tasks(vm, print) {
    // What a failure has left waiting goes first.
    await tickToTheEnd(vm);
    const log = vm.run(TASKS, { args: [later] });
    let outcome = "asleep";
    const settle = (value) => (outcome = value);
    vm.runAsync("task.wait(1) return 'rested'").then(settle, settle);
    await tickToTheEnd(vm);
    if (outcome instanceof Error) throw outcome;
    print(outcome, log.length);
  },
};

async function tickToTheEnd(vm) {
  for (let isBusy = true; isBusy; await new Promise(setImmediate)) isBusy = vm.tick(1);
}

export const SCENARIOS = [
  ...SCRIPTS.map(({ path, bytes }) => ({
    name: path,
    play: (vm) => vm.run(bytes, { name: path }),
  })),
  ...Object.entries(HOST_SCENARIOS).map(([name, play]) => ({ name: `host/${name}`, play })),
];

/** Gives a `vm`, and `play`, which runs the scenario in it and gives what was printed. */
export async function stage(scenario, tier, options = {}) {
  let lines = [];
  const print = (...parts) => lines.push(parts.join("\t"));
  const vm = await createVm(tier, {
    print,
    onTaskError: ({ message }) => print(message),
    resolveModule: resolveFixture,
    seed: 1,
    ...options,
  });
  // The free runs that the VM began with would serve many allocations unnoticed.
  vm.collect();
  async function play() {
    lines = [];
    await scenario.play(vm, print);
    return lines.join("\n");
  }
  return { vm, play };
}
