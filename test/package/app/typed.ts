import { compile, Luau, LuauError } from "luau-jit";

const bytecode: Uint8Array = compile("return 1");
const vm = await Luau.create({ jit: "all", limits: { timeMs: 50 } });
try {
  vm.run(bytecode, { name: "game.luau" });
} catch (error) {
  if (error instanceof LuauError) error.line satisfies number | undefined;
}
vm.stats().compiledFunctions satisfies number;

// @ts-expect-error There is no such mode.
await Luau.create({ jit: "sometimes" });
