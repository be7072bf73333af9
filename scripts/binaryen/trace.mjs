// Runs a private instance of binaryen through all that the JIT asks of it. That shows which functions it
// calls through pointers, as no reading of its code can.

import binaryen from "binaryen";
import { readFileSync } from "node:fs";

/** Emscripten's `invoke_*` imports call a function of the table, and note whether it threw. */
const INVOKE_IMPORT = /^function [\w$]+\([\w$,]+\)\{var [\w$]+=[\w$]+\(\);try\{.*\(1,0\)/;
const GROW_IMPORT = /\.grow\(/;
/** The answer to every system call, so that nothing of the machine that builds gets into the memory. */
const NOT_SUPPORTED = 52;
/** Lists and numbers of different lengths take different paths. */
const SAMPLE_SIZES = [0, 1, 3, 20, 300];
/** From this size on, a sample also has the variables that a built program keeps its links in. */
const MIN_RELINKABLE_SIZE = 20;

/** The package exports neither its wasm nor its instance, so this watches it make them. */
export async function loadSubject() {
  const { instantiate } = WebAssembly;
  const url = new URL(import.meta.resolve("binaryen"));
  const subject = { wrapper: readFileSync(url, "latin1") };
  WebAssembly.instantiate = async (bytes, { a: imports }) => {
    const named = (pattern) => Object.keys(imports).filter((name) => pattern.test(imports[name]));
    const invokes = named(INVOKE_IMPORT);
    const invoke = (index, ...operands) => subject.table.get(index)(...operands);
    const own = Object.keys(imports).map((name) => [
      name,
      invokes.includes(name) ? invoke : () => NOT_SUPPORTED,
    ]);
    const result = await instantiate(bytes, { a: Object.fromEntries(own) });
    const { exports } = result.instance;
    const exported = (type) => Object.values(exports).find((value) => value instanceof type);
    const [table, memory] = [WebAssembly.Table, WebAssembly.Memory].map(exported);
    Object.assign(subject, { bytes, exports, table, memory, invokes, grows: named(GROW_IMPORT) });
    return result;
  };
  try {
    subject.api = (await import(`${url}?subject`)).default;
  } finally {
    WebAssembly.instantiate = instantiate;
  }
  if (!(subject.invokes?.length > 0 && subject.grows.length === 1))
    throw new Error("binaryen's wrapper is no longer as the build knows it.");
  return subject;
}

/**
 * Gives the slots of the table that are `called`, and `samples`: a copy of the memory with some modules
 * that are about to be written. `signatures` has the `params` and `results` of each slot.
 */
export function traceTable({ api, table, memory }, signatures) {
  const called = new Set();
  const spies = new binaryen.Module();
  const imports = {};
  signatures.forEach(({ params, results }, slot) => {
    const target = table.get(slot);
    imports[slot] = (...operands) => (called.add(slot), target(...operands));
    spies.addFunctionImport(`${slot}`, "spies", `${slot}`, params, results);
    spies.addFunctionExport(`${slot}`, `${slot}`);
  });
  const module = new WebAssembly.Module(spies.emitBinary());
  const { exports } = new WebAssembly.Instance(module, { spies: imports });
  spies.dispose();
  signatures.forEach((_, slot) => table.set(slot, exports[slot]));
  const modules = SAMPLE_SIZES.map((size) => sampleModule(api, size));
  const samples = {
    modules: modules.map(({ ptr }) => ptr),
    result: api._malloc(api._BinaryenSizeofAllocateAndWriteResult()),
    memory: new Uint8Array(memory.buffer).slice(),
  };
  for (const sample of modules) {
    sample.emitText();
    if (!WebAssembly.validate(sample.emitBinary()))
      throw new Error("binaryen does not run without a system.");
  }
  return { called, samples };
}

function sampleModule(api, size) {
  const { i32, none } = api;
  const module = new api.Module();
  module.setFeatures(api.Features.SIMD128 | api.Features.TailCall);
  module.setMemory(0, -1);
  module.addMemoryImport("0", "core", "memory");
  module.addTable("table", 0, -1);
  module.addTableImport("table", "calls", "table");
  const types = [i32, api.i64, api.f32, api.f64, api.v128];
  const typeList = (length) => Array.from({ length }, (_, index) => types[index % types.length]);
  const uses = [];
  for (let index = 0; index < size; index++) {
    const name = `${"n".repeat(index % 20)}${index}`;
    const parameters = typeList(index % 20);
    const result = index % 3 === 0 ? none : i32;
    module.addGlobalImport(name, "links", name, i32);
    module.addFunctionImport(name, "core", name, api.createType(parameters), result);
    const operands = parameters.map((type) => module.local.get(2 + types.indexOf(type), type));
    const call = module.call(name, operands, result);
    uses.push(result === none ? call : module.local.set(0, call));
    uses.push(module.local.set(1, module.global.get(name, i32)));
    if (index % 2 === 0 || size < MIN_RELINKABLE_SIZE) continue;
    module.addGlobal(`own${index}`, i32, true, module.i32.const(0));
    uses.push(module.global.set(`own${index}`, module.global.get(`own${index}`, i32)));
  }

  let count = 0;
  function addUnit(locals, statements, parameters = [i32, i32]) {
    const name = `unit${count++}`;
    const body = module.block(null, [...statements, module.unreachable()], i32);
    module.addFunction(name, api.createType(parameters), i32, locals, body);
    module.addFunctionExport(name, name);
  }
  addUnit(typeList(types.length + size), uses);
  addUnit([i32, i32], [], []);
  const containers = containersIn(api, module).slice(0, size);
  for (const outer of containers) {
    for (const inner of containers) addUnit(types, outer(inner(everyExpression(api, module))));
  }
  if (containers.length > 0) {
    const nest = (statements, _, index) => containers[index % containers.length](statements);
    addUnit(types, Array.from({ length: size }).reduce(nest, everyExpression(api, module)));
  }
  return module;
}

/** Each way to put statements inside one. binaryen looks through them, for branches and for a way out. */
function containersIn(api, module) {
  const word = () => module.local.get(0, api.i32);
  let count = 0;
  const label = () => `label${count++}`;
  const sequence = (children) => module.block(null, children, api.none);
  function named(children, name = label()) {
    const block = module.block(name, [], api.none);
    for (const child of children) api._BinaryenBlockAppendChild(block, child);
    return block;
  }
  const leaving = (children, name = label()) => named([module.br(name, word()), ...children], name);
  const looping = (children, name = label()) =>
    module.loop(name, sequence([module.br(name, word()), ...children]));
  return [
    (children) => [sequence(children)],
    (children) => [sequence([...children, module.return(word())])],
    (children) => [sequence([...children, module.return_call("unit0", [word(), word()], api.i32)])],
    (children) => [named(children)],
    (children) => [leaving(children)],
    (children) => [looping(children)],
    (children) => [module.loop(label(), leaving(children))],
    (children) => [module.if(word(), sequence(children))],
    (children) => [module.if(word(), named(children), module.return(word()))],
  ];
}

/** Each kind, and each with and without its optional parts. One operator stands for its whole kind. */
function everyExpression(api, module) {
  const { i32, i64, f32, f64, f32x4, local } = module;
  const word = () => local.get(0, api.i32);
  const vector = () => module.v128.load(16, 0, word());
  const set = (value) => local.set(0, value);
  const floats = [0, -0, 0.1, 1e300, 5e-324, Infinity, NaN];
  const integers = [0, -1, 100, -100, 2 ** 14, 2 ** 21, -(2 ** 31)];
  const accesses = [
    [i32, ["load", "load8_s", "load8_u", "load16_s", "load16_u"], ["store", "store8", "store16"]],
    ...[i64, f32, f64, module.v128].map((type) => [type, ["load"], ["store"]]),
  ];
  return [
    ...integers.map((value) => i32.store(Math.abs(value), 0, word(), i32.const(value))),
    ...integers.map((value) => i64.store(0, 0, word(), i64.const(BigInt(value) ** 2n - 1n))),
    ...accesses.flatMap(([type, loads, stores]) =>
      loads.map((load, index) =>
        type[stores[index % stores.length]](0, 0, word(), type[load](1000 * index, 0, word())),
      ),
    ),
    module.if(word(), module.unreachable()),
    module.if(word(), module.loop("endless", module.br("endless"))),
    module.if(word(), module.return(word()), set(word())),
    module.if(word(), module.return_call("unit0", [word(), word()], api.i32)),
    set(module.select(word(), i32.eqz(word()), i32.add(word(), i32.const(-1)))),
    set(module.call("unit0", [word(), module.global.get("0", api.i32)], api.i32)),
    set(module.call_indirect("table", word(), [word()], api.i32, api.i32)),
    ...floats.map((value) => f64.store(0, 0, word(), f64.const(value))),
    ...floats.map((value) => f32.store(0, 0, word(), f32.const(value))),
    module.v128.store(
      0,
      0,
      word(),
      f32x4.replace_lane(vector(), 1, f32x4.extract_lane(vector(), 0)),
    ),
    module.v128.store(0, 0, word(), module.i8x16.shuffle(vector(), vector(), Array(16).fill(0))),
  ];
}
