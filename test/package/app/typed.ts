import { compile, Luau, LuauError } from "luau-jit";
import { fileModules } from "luau-jit/node";
import { vm as required } from "./typed.cjs";

const bytecode: Uint8Array = compile("return 1");
const vm = await Luau.create({
  jit: "all",
  limits: { timeMs: 50 },
  resolveModule: fileModules({ root: "." }),
});
try {
  vm.run(bytecode, { name: "game.luau", environment: vm.createEnvironment() });
} catch (error) {
  if (error instanceof LuauError) error.line satisfies number | undefined;
}
vm.stats().compiledFunctions satisfies number;
required satisfies Luau;

// @ts-expect-error There is no such mode.
await Luau.create({ jit: "sometimes" });
