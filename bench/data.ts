// Measures what it costs to move data between JavaScript and a script. It uses the built package, and
// each argument names the `dist` folder of another build to set beside it.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Api from "../src/index.ts";
import { percentile, printRow, timed } from "./servers/timings.ts";

/** Moves or touches `COUNT` things. */
type Batch = () => void;
type Workload = (vm: Api.Luau, api: typeof Api) => Batch;

const COUNT = 10_000;
const WARM_UP_ROUNDS = 10;
const ROUNDS = 15;

const many = <Item>(make: (index: number) => Item): Item[] =>
  Array.from({ length: COUNT }, (_, index) => make(index));
const numbers = many((index) => index / 2);
const positions = many((index) => ({ x: index / 2, y: index / 4, z: 1 }));
const rows = many((id) => ({ id, name: `player ${id}`, kind: "guest", tags: [id, 2] }));

class Body {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  push(by: number): number {
    return (this.x += by);
  }
}

function passIn(make: (api: typeof Api) => unknown[]): Workload {
  return (vm, api) => {
    const [take, value] = [vm.load(`assert(#... == ${COUNT})`), make(api)];
    return () => take(value);
  };
}

function copyOut(make: (api: typeof Api) => unknown[]): Workload {
  return (vm, api) => {
    const table = vm.createTable(make(api));
    return () => void table.toJS();
  };
}

/** A script runs the statement for each `body` of a list that it has been given once. */
function onBodies(statement: string): Workload {
  return (vm) => {
    vm.defineClass(Body, {
      properties: { x: "write", y: "write", z: "write" },
      methods: { push: true },
    });
    const source = `local bodies = ...
      return function()
        local sum = 0
        for _, body in bodies do ${statement} end
        return sum
      end`;
    return vm.run(source, { args: [many(() => new Body())] });
  };
}

const throughBuffer: Workload = (vm) => {
  const buffer = vm.createBuffer(3 * Float32Array.BYTES_PER_ELEMENT * COUNT);
  const move = vm.load(`local b = ...
    for at = 0, buffer.len(b) - 4, 4 do buffer.writef32(b, at, buffer.readf32(b, at) + 1) end`);
  return () => {
    const { bytes } = buffer;
    const floats = new Float32Array(bytes.buffer, bytes.byteOffset, 3 * COUNT);
    for (let index = 0; index < COUNT; index++) floats[3 * index] = positions[index]!.x;
    move(buffer);
  };
};

const vectors = ({ Vector }: typeof Api): unknown[] => many((index) => new Vector(index, 2, 3));

const WORKLOADS: Record<string, Workload> = {
  "a position in a buffer": throughBuffer,
  "a number in": passIn(() => numbers),
  "a number out": copyOut(() => numbers),
  "a vector in": passIn(vectors),
  "a vector out": copyOut(vectors),
  "{ x, y, z } in": passIn(() => positions),
  "{ x, y, z } out": copyOut(() => positions),
  "a row in": passIn(() => rows),
  "a row out": copyOut(() => rows),
  "a property read": onBodies("sum += body.x"),
  "a property write": onBodies("body.y = 1.5"),
  "a method call": onBodies("sum += body:push(1)"),
  "x, y and z, both ways": onBodies("body.x += 1 body.y += 1 body.z += 1"),
};

/** Everything runs before anything is timed, as in a host that passes all kinds of data. */
async function prepare(folder: string): Promise<Batch[]> {
  const api: typeof Api = await import(pathToFileURL(resolve(folder, "index.js")).href);
  const batches: Batch[] = [];
  for (const workload of Object.values(WORKLOADS)) {
    const vm = await api.Luau.create({ jit: "all" });
    const batch = workload(vm, api);
    for (let round = 0; round < WARM_UP_ROUNDS; round++) {
      batch();
      await vm.whenCompiled();
    }
    batches.push(batch);
  }
  return batches;
}

const others = process.argv.slice(2);
const builds: Batch[][] = [];
for (const folder of ["dist", ...others]) builds.push(await prepare(folder));

console.log(`Nanoseconds for each of ${COUNT}, as the median of ${ROUNDS} batches`);
printRow("", "this build", ...others.flatMap((_, index) => [`other ${index + 1}`, "ratio"]));
Object.keys(WORKLOADS).forEach((name, row) => {
  // The builds take turns, so that a busy machine disturbs all alike.
  const rounds = Array.from({ length: ROUNDS }, () => builds.map((build) => timed(build[row]!)));
  const [own, ...rest] = builds.map((_, build) => {
    const times = rounds.map((round) => round[build]!);
    return (percentile(times, 0.5) * 1e6) / COUNT;
  });
  printRow(name, own!, ...rest.flatMap((time) => [time, time / own!]));
});
