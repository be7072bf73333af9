// Cuts binaryen's wasm down to what some functions of its C API need, as a module with no imports.
//
// Emscripten sends each call that may throw through JavaScript, and then reads a flag to learn whether it
// did. Nothing that the JIT does catches an exception, so here those calls are direct, the flag is never
// set, and what would have thrown traps. So does a call through a pointer that `trace.mjs` has not seen.

import binaryen from "binaryen";
import { loadSubject, traceTable } from "./trace.mjs";

const FIRST_SLOT = 1;
const PAGE_BITS = 16;
/** A run of zeros this long ends a data segment. */
const SEGMENT_GAP = 16;
/** In binaryen's text: the callee, and its first operand if that is a constant or a local. */
const CALL = /\(call \$([^\s)]+)(?:\s+\((?:i32\.const (\d+)|local\.get \$(\d+))\))?/g;
const CONSTANT = /\(i32\.const (\d+)\)/g;
const CLEARED_FLAG = /\(i32\.store\s+\(i32\.const (\d+)\)\s+\(i32\.const 0\)\s+\)\s+\(call /g;
/** Enough to drop what handled exceptions. V8 compiles only what runs, so none of them inlines. */
const PASSES = [
  "simplify-locals-nostructure",
  "precompute-propagate",
  "vacuum",
  "remove-unused-brs",
  "dce",
  "remove-unused-names",
  "merge-blocks",
  "coalesce-locals",
  "vacuum",
  "remove-unused-module-elements",
];

export async function cutBinaryen(functionNames) {
  const subject = await loadSubject();
  // Its static initialisers have run, and so need not be kept.
  const memory = new Uint8Array(subject.memory.buffer).slice();
  const whole = new WholeModule(subject);
  const roots = new Map(functionNames.map((name) => [name, whole.functionBehind(name)]));
  const slots = whole.withAllVisitors(traceTable(subject, whole.signatures));
  const reachable = whole.reach([...roots.values()], slots);
  const text = whole.callDirectly(whole.textOf(reachable));

  const module = binaryen.parseText(`(module
    ${text.match(/^ \((type|global) .*/gm).join("\n")}
    ${text.match(/^ \(func [^]*?^ \)/gm).join("\n")}
    ${Array.from(whole.imports.values(), (info) => whole.standIn(info)).join("\n")}
    (table $0 ${subject.table.length} funcref)
    ${Array.from(slots, (slot) => `(elem (i32.const ${slot}) $${whole.table[slot]})`).join("\n")}
    (memory $0 (export "memory") ${memory.length >> PAGE_BITS})
    ${segmentsOf(memory).join("\n")}
  )`);
  for (const [name, target] of roots) module.addFunctionExport(target, name);
  module.setFeatures(binaryen.Features.All);
  module.runPasses(PASSES);
  const wasm = module.emitBinary();
  module.dispose();
  if (!WebAssembly.validate(wasm)) throw new Error("What was cut out of binaryen is not valid.");
  return wasm;
}

class WholeModule {
  /** The function in each slot of the table, and its signature. */
  table = [];
  signatures = [];
  /** By their names in the text. */
  imports = new Map();
  #subject;
  #module;

  constructor(subject) {
    const module = binaryen.readBinary(subject.bytes);
    this.#subject = subject;
    this.#module = module;
    const { data } = binaryen.getElementSegmentInfo(module.getElementSegmentByIndex(0));
    data.forEach((name, index) => {
      this.table[FIRST_SLOT + index] = name;
      this.signatures[FIRST_SLOT + index] = this.#infoOf(name);
    });
    for (let index = 0; ; index++) {
      const info = binaryen.getFunctionInfo(module.getFunctionByIndex(index));
      if (!info.base) break;
      this.imports.set(info.name, info);
    }
  }

  /** The names of exports are minified, but the wrapper has each under its real one. */
  functionBehind(name) {
    const exported = new RegExp(`\\._(?:Binaryen)?${name}=[\\w$]+\\.([\\w$]+),`).exec(
      this.#subject.wrapper,
    )?.[1];
    if (!exported) throw new Error(`binaryen has no function ${name}.`);
    return binaryen.getExportInfo(this.#module.getExport(exported)).value;
  }

  /** A walker's `scan` queues itself for each child, and a visitor for each kind of expression. */
  withAllVisitors(slots) {
    const queued = [...slots].flatMap((slot) => {
      const signature = this.signatures[slot];
      const peers = signature.base
        ? []
        : this.#slotsIn(binaryen.emitText(signature.body), signature);
      return peers.includes(slot) ? peers : [];
    });
    return new Set([...slots, ...queued]);
  }

  /** All that the roots and the slots lead to. It adds the slots that an invoke chooses among. */
  reach(roots, slots) {
    const reachable = new Set([...roots, ...Array.from(slots, (slot) => this.table[slot])]);
    for (const name of reachable) {
      if (this.imports.has(name)) continue;
      const text = binaryen.emitText(this.#infoOf(name).body);
      for (const [, callee, constant, local] of text.matchAll(CALL)) {
        reachable.add(callee);
        if (!this.#isInvoke(callee)) continue;
        if (constant) reachable.add(this.table[constant]);
        if (!local) continue;
        const choices = text.match(assignmentsTo(local)) ?? [];
        for (const slot of this.#slotsIn(choices.join(), this.#invokedBy(callee))) {
          slots.add(slot);
          reachable.add(this.table[slot]);
        }
      }
    }
    return reachable;
  }

  /** Uses the module up. */
  textOf(functions) {
    const module = this.#module;
    for (const name of Object.keys(this.#subject.exports)) module.removeExport(name);
    module.removeElementSegment(
      binaryen.getElementSegmentInfo(module.getElementSegmentByIndex(0)).name,
    );
    for (const name of functions) module.addFunctionExport(name, name);
    module.runPasses(["remove-unused-module-elements"]);
    const text = module.emitText();
    module.dispose();
    return text;
  }

  callDirectly(text) {
    const flag = commonest(Array.from(text.matchAll(CLEARED_FLAG), (match) => match[1]));
    const address = String.raw`\s+\(i32\.const ${flag}\)\s+`;
    return text
      .replace(CALL, (call, callee, constant) =>
        constant && this.#isInvoke(callee) ? `(call $${this.table[constant]}` : call,
      )
      .replace(new RegExp(String.raw`\(i32\.load${address}\)`, "g"), "(i32.const 0)")
      .replace(new RegExp(String.raw`\(i32\.store${address}\(i32\.const 0\)\s+\)`, "g"), "(nop)");
  }

  /** A function to take the place of an import. */
  standIn({ name, base, params, results }) {
    const [parameters, result] = [typeNames(params), `(result ${typeNames(results).join(" ")})`];
    let body = "(unreachable)";
    if (this.#isInvoke(name)) {
      const operands = parameters.map(
        (_, index) => `(local.get ${(index + 1) % parameters.length})`,
      );
      body = `(call_indirect (param ${parameters.slice(1).join(" ")}) ${result} ${operands.join(" ")})`;
    } else if (this.#subject.grows.includes(base)) {
      // It is given the size that the memory has to have, and answers whether it has.
      const lastPage = `(i32.shr_u (local.get 0) (i32.const ${PAGE_BITS}))`;
      const pages = `(i32.sub (i32.add ${lastPage} (i32.const 1)) (memory.size))`;
      body = `(i32.ne (memory.grow ${pages}) (i32.const -1))`;
    }
    return `(func $${name} (param ${parameters.join(" ")}) ${result} ${body})`;
  }

  #infoOf(name) {
    return binaryen.getFunctionInfo(this.#module.getFunction(name));
  }

  #isInvoke(name) {
    return this.#subject.invokes.includes(this.imports.get(name)?.base);
  }

  #invokedBy(invoke) {
    const { params, results } = this.imports.get(invoke);
    return { params: binaryen.createType(binaryen.expandType(params).slice(1)), results };
  }

  /** The constants that could be pointers to functions of this signature. */
  #slotsIn(text, { params, results }) {
    return Array.from(text.matchAll(CONSTANT), (match) => Number(match[1])).filter(
      (slot) =>
        this.signatures[slot]?.params === params && this.signatures[slot].results === results,
    );
  }
}

/** Those of a constant, or of a choice between two. */
function assignmentsTo(local) {
  const value = String.raw`(\s+\(select)?(\s+\(i32\.const \d+\))+`;
  return new RegExp(String.raw`\(local\.(set|tee) \$${local}${value}`, "g");
}

function typeNames(type) {
  const names = ["i32", "i64", "f32", "f64"];
  return binaryen.expandType(type).map((part) => names.find((name) => binaryen[name] === part));
}

function commonest(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((left, right) => right[1] - left[1])[0][0];
}

function segmentsOf(memory) {
  const segments = [];
  for (let start = 0; start < memory.length; start++) {
    if (memory[start] === 0) continue;
    let end = start + 1;
    for (let next = end; next < end + SEGMENT_GAP; next++) if (memory[next]) end = next + 1;
    const escaped = Buffer.from(memory.subarray(start, end)).toString("hex").replace(/../g, "\\$&");
    segments.push(`(data (i32.const ${start}) "${escaped}")`);
    start = end;
  }
  return segments;
}
