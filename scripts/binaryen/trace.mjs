// Runs a private instance of binaryen through all that the JIT asks of it. That shows which functions it
// calls through pointers, as no reading of its code can.

import binaryen from "binaryen";
import { readFileSync } from "node:fs";

/** Emscripten's `invoke_*` imports call a function of the table, and note whether it threw. */
const INVOKE_IMPORT = /^function [\w$]+\([\w$,]+\)\{var [\w$]+=[\w$]+\(\);try\{.*\(1,0\)/;
const GROW_IMPORT = /\.grow\(/;
/** The answer to every system call, so that nothing of the machine that builds gets into the memory. */
const NOT_SUPPORTED = 52;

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

/** The slots of the table that are called. `signatures` has the `params` and `results` of each. */
export function traceTable({ api, table }, signatures) {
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
  exercise(api);
  return called;
}

function exercise(api) {
  const { i32, none } = api;
  const module = new api.Module();
  module.setFeatures(api.Features.SIMD128);
  module.setMemory(0, -1);
  module.addMemoryImport("0", "core", "memory");
  module.addTable("table", 0, -1);
  module.addTableImport("table", "calls", "table");
  module.addGlobalImport("link", "links", "link", i32);
  const types = [i32, api.i64, api.f32, api.f64, api.v128];
  module.addFunctionImport("many", "core", "many", api.createType(types), none);
  module.addFunctionImport("none", "core", "none", none, api.f64);
  const containers = containersIn(api, module);
  let count = 0;
  for (const outer of containers) {
    for (const inner of containers) {
      const name = `unit${count++}`;
      const contents = outer(inner(everyExpression(api, module)));
      const body = module.block(null, [...contents, module.unreachable()], i32);
      module.addFunction(name, api.createType([i32, i32]), i32, types, body);
      module.addFunctionExport(name, name);
    }
  }
  module.emitText();
  const binary = module.emitBinary();
  module.dispose();
  if (!WebAssembly.validate(binary)) throw new Error("binaryen does not run without a system.");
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
  return [
    module.if(word(), module.unreachable()),
    module.if(word(), module.loop("endless", module.br("endless"))),
    module.if(word(), module.return(word()), set(word())),
    set(module.select(word(), i32.eqz(word()), i32.add(word(), i32.const(-1)))),
    set(module.call("unit0", [word(), module.global.get("link", api.i32)], api.i32)),
    set(module.call_indirect("table", word(), [word()], api.i32, api.i32)),
    i64.store(8, 0, word(), i64.const(-1n)),
    i32.store8(0, 0, word(), i32.load16_s(2, 0, word())),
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
