// A host that loads, compiles and drops scripts without end, in one VM that lives throughout and in
// others that come and go. It is measured after each round, once both collectors have run.

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { machineOf } from "../support/inside.ts";

setFlagsFromString("--expose-gc");
const collectJavaScript = runInNewContext("gc");

/** No two are alike in their text, their names or their shapes. */
function scriptFor(id, padding) {
  return `--!native
    local listen = ...
    record Point${id} { x: number, y${id}: number }
    local function step(point, turn)
      point.x += turn % 3
      return { field${id} = point.x, text = "text${id}" }
    end
    local again = loadstring("return ${id}")
    return function(turns)
      local point, last = Point${id} { x = 0, y${id} = 0 }, nil
      for turn = 1, turns do last = step(point, turn) end
      task.defer(listen, last)
      return coroutine.wrap(again)() + last.field${id}
    end
    --${"-".repeat(padding)}`;
}

/** Counts the objects that it has been shown and that JavaScript has not collected. */
class Census {
  #members = [];
  #known = new WeakSet();

  add(object) {
    if (!this.#known.has(object)) this.#members.push(new WeakRef(object));
    this.#known.add(object);
  }

  get size() {
    this.#members = this.#members.filter((member) => member.deref());
    return this.#members.length;
  }
}

/** Until `stop`, takes a census of the process's wasm. */
function watchWasm() {
  const [modules, instances] = [new Census(), new Census()];
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (module, imports) {
    const instance = new Instance(module, imports);
    modules.add(module);
    instances.add(instance);
    return instance;
  };
  return { modules, instances, stop: () => (WebAssembly.Instance = Instance) };
}

/**
 * Gives the figures of each round. `create` makes a VM from options. `padding` lengthens the scripts,
 * so that the cache of programs, which has a fixed size, is full sooner.
 */
export async function* soak(create, { scriptsPerRound, turns, padding }) {
  const wasm = watchWasm();
  const vm = await create({});
  const start = vm.snapshot();
  let id = 0;

  async function use(someVm, source) {
    const run = someVm.run(source, { name: `script${id}`, args: [(table) => table.dispose()] });
    for (let call = 0; call < 2; call++) {
      if (run(3 * turns) !== id + 3 * turns) throw new Error(`script ${id} gave a wrong answer`);
      await someVm.whenCompiled();
      someVm.tick(1);
    }
    // The rest are left to the finalizers.
    if (id % 2 === 0) run.dispose();
  }

  try {
    for (;;) {
      for (let count = 0; count < scriptsPerRound; count++) await use(vm, scriptFor(++id, padding));
      const fork = await create({ snapshot: start });
      await use(fork, scriptFor(id, padding));
      fork.dispose();
      // Each collector frees what the other's garbage has held.
      for (let pass = 0; pass < 2; pass++) {
        await new Promise((resolve) => setTimeout(resolve));
        collectJavaScript();
        await new Promise((resolve) => setTimeout(resolve));
        vm.collect();
      }
      const { compiledFunctions, heapBytes, reservedBytes } = vm.stats();
      const { heapUsed, rss } = process.memoryUsage();
      const sizes = {
        heapBytes,
        reservedBytes,
        tableSlots: machineOf(vm).core.table.length,
        modules: wasm.modules.size,
        instances: wasm.instances.size,
        javaScriptBytes: heapUsed,
        residentBytes: rss,
      };
      yield { scripts: id, compiledFunctions, sizes };
    }
  } finally {
    wasm.stop();
  }
}
