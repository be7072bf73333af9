import { Luau } from "../../src/index.ts";
import { synchronousJit } from "../support/tiers.ts";

/** `main` runs a loop of its own, and inlines from `shapes`. `text` has nothing to do with either. */
export const PROJECT = {
  main: `
    local shapes, text = require("shapes"), require("text")
    local function total(count, scale)
      local sum = 0
      for i = 1, count do sum += shapes.area(shapes.box(i % 7, scale)) end
      return sum
    end
    local scale = ... or 2
    local sum = 0
    for round = 1, 20 do sum += total(300, scale) end
    print(sum, text.checksum(string.rep("luau", 2000)))`,
  shapes: `
    local shapes = {}
    function shapes.box(width, height) return { width = width, height = height } end
    function shapes.area(box) return box.width * box.height end
    return shapes`,
  text: `
    return { checksum = function(text)
      local sum = 0
      for i = 1, #text do sum = (sum * 31 + text:byte(i)) % 65521 end
      return sum
    end }`,
};

/** A compiler that works on the spot, and lists the functions that it is given. */
export async function watchedCompiler() {
  const { compiler } = await synchronousJit({ mode: "all" });
  const compiled = [];
  function submit(batch, onDone) {
    compiled.push(...batch.units.map(({ protos }) => protos[0].name));
    compiler.submit({ ...batch, verifies: true }, onDone);
  }
  return { compiler: { ...compiler, submit }, compiled };
}

/** A VM that finds its modules in `files`. `printed` has its lines, and `compiled` what it has had compiled. */
export async function projectVm(files, options = {}) {
  const { compiler, compiled } = await watchedCompiler();
  const printed = [];
  const vm = await Luau.create({
    jit: "all",
    compiler,
    print: (line) => printed.push(line),
    resolveModule: (request) => files[request],
    ...options,
  });
  return { vm, printed, compiled };
}

/** Runs `program`, by default the project's `main`, in a new VM. */
export async function runProject(files, { program = files.main, args, ...options } = {}) {
  const session = await projectVm(files, options);
  const name = program instanceof WebAssembly.Module ? undefined : "main";
  const result = session.vm.run(program, { name, args });
  return { ...session, result, stats: session.vm.stats() };
}

export async function buildProject(files, options) {
  const { vm } = await runProject(files, { training: true, ...options });
  return vm.build();
}

/** The same bytes, with one text in place of another of its length. */
export function withText(bytes, before, after) {
  const copy = Buffer.from(bytes);
  copy.write(after, copy.lastIndexOf(before));
  return copy;
}
