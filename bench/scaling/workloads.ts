// Work whose cost should be in proportion to its size.

import { compile, Luau } from "../../src/index.ts";
import { syncCompiler, type Batch, type Compiler } from "../../src/jit/compiler.ts";
import { settingsOf } from "../../src/api/options.ts";
import { timed } from "../servers/timings.ts";

export interface Workload {
  readonly usualSize: number;
  run(size: number): Promise<Run>;
}

export interface Run {
  /** Of the part that counts. */
  readonly milliseconds: number;
  /** The process's, before anything is let go of. */
  readonly residentBytes: number;
}

function finish(vm: Luau, milliseconds: number): Run {
  const residentBytes = process.memoryUsage.rss();
  vm.dispose();
  return { milliseconds, residentBytes };
}

type Piece = (index: number) => string;

function repeated(count: number, piece: Piece): string {
  return Array.from({ length: count }, (_, index) => piece(index + 1)).join("\n");
}

let programCount = 0;

/** No cache has seen the result. */
function fresh(source: string): string {
  return `${source}\n-- ${programCount++}`;
}

/** Source to bytecode at level 2, and that into a VM. The size is in pieces. */
function compiling(piece: Piece, around = (body: string) => body): Workload {
  return {
    usualSize: 2000,
    async run(size) {
      const source = fresh(around(repeated(size, piece)));
      const vm = await Luau.create({ jit: "off" });
      const time = timed(() => vm.load(compile(source, { optimizationLevel: 2 })));
      return finish(vm, time);
    },
  };
}

/** In the interpreter, with the size as the global `n`. */
function running(source: string, setUp = ""): Workload {
  return {
    usualSize: 100_000,
    async run(size) {
      const vm = await Luau.create({ jit: "off" });
      vm.globals.set("n", size);
      vm.run(setUp);
      const time = timed(() => vm.run(source));
      return finish(vm, time);
    },
  };
}

function collecting(setUp: string): Workload {
  return running("collectgarbage()", `${setUp} collectgarbage()`);
}

/** Feedback to a WebAssembly module, for one function. The size is in pieces. */
function jitCompiling(usualSize: number, piece: Piece, around = (body: string) => body): Workload {
  return {
    usualSize,
    async run(size) {
      const pipeline = await import("../../src/jit/compile/pipeline.ts");
      const working = syncCompiler(() => pipeline);
      let time = 0;
      const submit: Compiler["submit"] = (batch: Batch, onDone) =>
        working.submit(batch, (result) => {
          for (const unit of result.units) if ("refusal" in unit) throw new Error(unit.refusal);
          time = Math.max(time, result.milliseconds);
          onDone(result);
        });
      const jit = { mode: "flagged", threshold: 20, compiler: { ...working, submit } } as const;
      const vm = new Luau({ ...settingsOf({ jit: "off" }), jit });
      vm.run(
        fresh(`function opaque(value) return value end
          @native local function f(a, point, list)
            local sum = 0
            ${around(repeated(size, piece))}
            return sum
          end
          for turn = 1, 25 do f(turn % 4 + 0.5, { x = 1, y = 2 }, table.create(${size}, 1)) end`),
      );
      if (time === 0) throw new Error("nothing was compiled");
      return finish(vm, time);
    },
  };
}

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  "compile functions": compiling((n) => `function f${n}(a) return a.x * ${n} + math.abs(a.y) end`),
  "compile branches": compiling((n) => `if a > ${n} then b = g(b, "s${n}") else b += 1 end`),
  "compile data": compiling(
    (n) => `key${n} = { id = ${n}, name = "item ${n}", ${n}.5 },`,
    (body) => `return { ${body} }`,
  ),
  "table array": running("local t = {} for i = 1, n do t[#t + 1] = i end"),
  "table backwards": running("local t = {} for i = n, 1, -1 do t[i] = i end"),
  "table strings": running("local t = {} for i = 1, n do t['key' .. i] = i end"),
  "table objects": running("local t = {} for i = 1, n do t[{}] = i end"),
  "table queue": running(
    "local t = {} for i = 1, n do t[i] = i end for i = 1, n do t[i], t[n + i] = nil, i end",
  ),
  "concat list": running(
    "local _ = table.concat(parts, ', ')",
    "parts = {} for i = 1, n do parts[i] = 'part ' .. i end",
  ),
  "concat short": running("local t = {} for i = 1, n do t[i] = 'a' .. i .. 'b' end"),
  "concat doubling": running("local s = 'x' while #s < 40 * n do s ..= s end"),
  "collect tables": collecting("kept = {} for i = 1, n do kept[i] = { x = i } end"),
  "collect chain": collecting("for i = 1, n do kept = { next = kept } end"),
  "collect strings": collecting("kept = {} for i = 1, n do kept[i] = 's' .. i end"),
  "collect weak": collecting(
    "kept, weak = {}, setmetatable({}, { __mode = 'k' }) for i = 1, n do kept[i] = {} weak[kept[i]] = i end",
  ),
  "jit arithmetic": jitCompiling(400, (n) => `sum += a * ${n}.25`),
  "jit branches": jitCompiling(200, (n) => `if a > ${n % 3}.75 then sum += ${n} else a += 0 end`),
  "jit fields": jitCompiling(200, (n) => `point.x += point.y * ${n}`),
  "jit elements": jitCompiling(100, (n) => `list[${n}] += a`),
  "jit calls": jitCompiling(60, (n) => `sum += opaque(${n}) + #tostring(a)`),
  "jit tables": jitCompiling(
    60,
    (n) => `do local p = { x = a, y = ${n} } if point.x > 0 then sum += p.x + p.y end end`,
  ),
  "jit chained tables": jitCompiling(
    60,
    (n) => `p = { value = ${n}, next = p }`,
    (body) => `local p ${body} point.x = p`,
  ),
  "jit unused tables": jitCompiling(
    60,
    (n) => `p = { value = list[${n}] + 1, next = p }`,
    (body) => `local p ${body} if a < 0 then return p end`,
  ),
  "jit unused count": jitCompiling(
    100,
    (n) => `count += 1 sum += list[${n}]`,
    (body) => `local count = a ${body} if a < 0 then return count end`,
  ),
  "jit loops": jitCompiling(40, (n) => `for i = 1, a do sum += list[i] * ${n} end`),
  "jit long loop": jitCompiling(
    100,
    (n) => `if list[i] > a then sum += ${n} else point.x += i end`,
    (body) => `for i = 1, 2 do ${body} end`,
  ),
};
