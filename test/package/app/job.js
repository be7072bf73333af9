// What a user does with the package, under Node and in a page.

import { compile, Luau, LuauError } from "luau-jit";
import { browserCache } from "luau-jit/browser";

export const SUM = `--!native
return function(count)
  local sum = 0
  for i = 1, count do sum += i % 7 end
  return sum
end`;

/** Goes on, within one call, until the host has seen compiled code. */
const SPIN = `--!native
repeat
  local sum = 0
  for i = 1, 1e5 do sum += i end
until isCompiled()`;

export async function withVm(options, use) {
  const vm = await Luau.create(options);
  try {
    const result = await use(vm);
    const { compiledFunctions, interpreted } = vm.stats();
    return { result, compiledFunctions, reasons: interpreted.map(({ reason }) => reason) };
  } finally {
    vm.dispose();
  }
}

export function hotFunction() {
  return withVm({}, async (vm) => {
    const sum = vm.run(compile(SUM));
    const before = sum(7000);
    await vm.whenCompiled();
    return [before, sum(70_000)];
  });
}

/** `method` is `run` or `runAsync`. */
export function longScript(method) {
  return withVm({ limits: { timeMs: 100_000 } }, async (vm) => {
    vm.globals.set("isCompiled", () => vm.stats().compiledFunctions > 0);
    await vm[method](SPIN);
  });
}

/** One long synchronous call of the built program whose bytes these are. */
export async function builtProgram({ bytes, step }) {
  const program = await WebAssembly.compile(new Uint8Array(bytes));
  return withVm({}, async (vm) => {
    const sum = vm.run(program, { args: [3e6, step] });
    await vm.whenCompiled();
    return [sum, vm.stats().deoptimizations > 0];
  });
}

/** Gives the sum, and whether its code came from the cache. */
export async function cachedFunction(maxBytes) {
  const cache = await browserCache("test", { maxBytes });
  const outcome = await withVm({ cache }, async (vm) => {
    const sum = vm.run(SUM)(7000);
    const isStored = vm.stats().storedCodeUses > 0;
    await vm.whenCompiled();
    return [sum, isStored];
  });
  await cache.flush();
  return outcome.result;
}

export async function clearCache() {
  await (await browserCache("test")).clear();
}

/** Hot, but not flagged. */
export function plainScript() {
  return withVm({}, async (vm) => {
    const sum = vm.run(SUM.replace("--!native", ""))(7000);
    await vm.whenCompiled();
    try {
      vm.run("\nerror('no')");
    } catch (error) {
      return [sum, error instanceof LuauError && error.line];
    }
  });
}

/** What leans on the host: its stack, its event loop, its text and its exceptions. */
export async function tour() {
  const printed = [];
  const vm = await Luau.create({ jit: "off", print: (line) => printed.push(line) });
  vm.globals.set("later", (value) => new Promise((resolve) => setTimeout(resolve, 1, value)));
  vm.globals.set("fail", () => JSON.parse("{"));
  vm.restore(vm.snapshot());
  await vm.runAsync(`
    local function depth(n) return if n == 0 then 0 else 1 + depth(n - 1) end
    local endless = setmetatable({}, { __index = function(t, k) return t[k] end })
    print(depth(15000), (pcall(function() return endless.key end)), (pcall(fail)))
    print(later("grüß"):upper(), DateTime.fromUnixTimestamp(0):ToIsoDate())`);
  const kindOf = (promise) => promise.catch((error) => error instanceof LuauError && error.kind);
  const kinds = [
    await kindOf(vm.runAsync("while true do end", { limits: { timeMs: 30 } })),
    await kindOf(vm.runAsync(`return ${"(".repeat(100_000)}`)),
  ];
  vm.dispose();
  return { printed, kinds };
}

/** What each source prints. A first VM has its code compiled, which a second then runs. */
export async function compiledScripts(sources) {
  const outputs = {};
  let compiledFunctions = 0;
  for (const [name, source] of Object.entries(sources)) {
    for (let round = 0; round < 2; round++) {
      outputs[name] = "";
      const print = (line) => (outputs[name] += `${line}\n`);
      const onTaskError = (error) => print(error.message);
      const outcome = await withVm({ jit: "all", jitThreshold: 0, print, onTaskError }, (vm) => {
        vm.spawn(source, { name: "script", environment: vm.globals.get("_G") });
        return vm.whenCompiled();
      });
      if (round === 1) compiledFunctions += outcome.compiledFunctions;
    }
  }
  return { outputs, compiledFunctions };
}
