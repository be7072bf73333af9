// A host with something of everything that a save can have of one. The samples need it as it is: only add to it.

class Player {
  constructor(name, onHit, friend) {
    Object.assign(this, { name, onHit, friend });
  }
  hit() {
    return this.onHit(this.name);
  }
}

class World {
  size = 9;
}

export const HOST_SCRIPT = `
  local config, newPlayer = require("config"), game.newPlayer
  local ann = newPlayer("Ann", function(name) return name .. " is hit" end)
  local players = { [ann] = 1, bob = newPlayer("Bob", string.upper, ann) }
  local cache = setmetatable({ players }, { __mode = "v" })
  require("tally").count = 1
  task.delay(2, function()
    print(ann:hit(), players.bob:hit(), players.bob.friend == ann, players[ann], cache[1] == players)
    print(config.limits.most, require("tally").count, world.size)
  end)
  return function() return ann.name end`;

export function setUp(vm) {
  vm.defineClass(World, { properties: { size: "read" } });
  vm.defineClass(Player, {
    methods: { hit: true },
    properties: { name: "write", friend: "read" },
    save: ({ name, onHit, friend }) => ({ name, onHit, friend }),
    load: ({ name, onHit, friend }) => new Player(name, onHit, friend),
  });
  vm.globals.set("game", { newPlayer: (...args) => new Player(...args) });
  vm.globals.set("world", new World());
  vm.registerModule("config", { limits: { most: 3 } });
  vm.registerModule("tally", {});
  return vm;
}

/** Plays a restored sample to its end. With no slices, what it prints does not depend on how steps are counted. */
export function finish(vm, { name }, lines) {
  while (vm.tick(0.5));
  return [...lines, name()].map((line) => `${JSON.stringify(line)}\n`).join("");
}
