import { compile, Luau, LuauError, type ClassDefinition } from "luau-jit";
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

class Player {
  hp = 10;
  hurt(amount: number): void {
    this.hp -= amount;
  }
}
vm.defineClass(Player, {
  methods: { hurt: { type: "(number) -> ()" }, heal: (player) => player.hp++ },
  properties: { hp: "write", alive: { get: (player) => player.hp > 0, type: "boolean" } },
  operators: { iter: (player) => [player.hp] },
});
const loose: ClassDefinition<Player> = { methods: { hurt: true }, properties: { hp: "read" } };
vm.defineClass<Player>(Player, loose);
vm.defineClass(Player, loose);
// @ts-expect-error There is no such method.
vm.defineClass(Player, { methods: { hrut: true, heal: (player) => player.hp++ } });
// @ts-expect-error There is no such property.
vm.defineClass(Player, { properties: { hpp: "read" } });
// @ts-expect-error Nor is there with a type.
vm.defineClass(Player, { properties: { hpp: { access: "write", type: "number" } } });
vm.defineClass(Date, { byValue: (date) => date.getTime() });

vm.createBuffer(8).view(Float32Array)[0] = 1;
vm.createBuffer(8).view(BigInt64Array).get(0) satisfies bigint;
vm.createBuffer(8).view(Uint8Array).array.fill(1);
