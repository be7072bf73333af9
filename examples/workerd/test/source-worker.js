// What a worker does that brings no built program.

import { check, compile, Luau } from "luau-jit";
import "luau-jit/bundled-jit";

const SOURCE = `--!native
  local sum = 0
  for i = 1, 1e5 do sum += i % 7 end
  task.spawn(print, DateTime.fromUnixTimestamp(0):ToIsoDate())
  return sum + later(require("one"))`;

export default {
  async fetch() {
    const [printed, warnings] = [[], []];
    console.warn = (_, text) => warnings.push(text);
    const vm = await Luau.create({
      print: (line) => printed.push(line),
      resolveModule: () => compile("return 1"),
    });
    vm.globals.set("later", async (value) => value);
    vm.restore(vm.snapshot());
    const result = await vm.runAsync(SOURCE);
    const reasons = vm.stats().interpreted.map(({ reason }) => reason);
    return Response.json({ result, printed, reasons, warnings, problems: check("return 1") });
  },
};
