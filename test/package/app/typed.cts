import { Luau } from "luau-jit";
import { browserCache } from "luau-jit/browser";
import "luau-jit/bundled-jit";
import "luau-jit/bundled-lune";
import { fileModules } from "luau-jit/node";

export const vm: Luau = Luau.createSync({ resolveModule: fileModules({ root: "." }) });
void browserCache("game").then((cache) => Luau.create({ cache }));

// @ts-expect-error There is no such mode.
Luau.createSync({ jit: "sometimes" });
