// Cuts binaryen's wasm down to what some functions of its C API need, as a module that imports only
// its memory. Its data is all of binaryen's state, so each instance starts afresh in the same memory.
//
// Emscripten sends each call that may throw through JavaScript, and then reads a flag to learn whether it
// did. Nothing that the JIT does catches an exception, so here those calls are direct, the flag is never
// set, and what would have thrown traps. So does a call through a pointer that `trace.mjs` has not seen.

import binaryen from "binaryen";
import { loadSubject, traceTable } from "./trace.mjs";
import { withUsualPaths } from "./usual-paths.mjs";

const FIRST_SLOT = 1;
const PAGE_BITS = 16;
/** The stack lies between the static data and the heap, and its size is a multiple of this. */
const STACK_UNIT = 2 ** 20;
/** In binaryen's text: the callee, and its first operand if that is a constant or a local. */
const CALL = /\(call \$([^\s)]+)(?:\s+\((?:i32\.const (\d+)|local\.get \$(\d+))\))?/g;
const CONSTANT = /\(i32\.const (\d+)\)/g;
const CLEARED_FLAG = /\(i32\.store\s+\(i32\.const (\d+)\)\s+\(i32\.const 0\)\s+\)\s+\(call /g;
/** A switch over all hundred kinds of expression: its labels, and whether it counts from kind 1. */
const SWITCH_ON_KIND = /\(br_table ((?:\$\w+ ){100,})(\$\w+)(\s+(\(i32\.sub\s+)?\(i32\.load8_u\n)/g;
/** binaryen may make these by itself. */
const IMPLICIT_KINDS = ["Nop", "Drop"];
/** Enough to drop the code that is left unreachable. V8 compiles only what runs, so none of them inlines. */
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
  const { called, samples } = traceTable(subject, whole.signatures);
  const slots = whole.withAllVisitors(called);
  const reachable = whole.reach([...roots.values()], slots);
  const text = keepKinds(whole.callDirectly(whole.textOf(reachable)), functionNames);

  const pages = memory.length >> PAGE_BITS;
  const ranges = rangesOf(memory, whole.stackTop);
  const assemble = (functions) =>
    binaryen.parseText(`(module
      (import "host" "memory" (memory $0 ${pages}))
      ${text.match(/^ \((type|global) .*/gm).join("\n")}
      ${functions.join("\n")}
      ${Array.from(whole.imports.values(), (info) => whole.standIn(info)).join("\n")}
      ${Array.from(roots, ([name, target]) => `(export "${name}" (func $${target}))`).join("\n")}
      (table $0 ${subject.table.length} funcref)
      ${Array.from(slots, (slot) => `(elem (i32.const ${slot}) $${whole.table[slot]})`).join("\n")}
      ${ranges.map((range) => segmentOf(memory, range)).join("\n")}
    )`);
  const module = assemble(
    withUsualPaths(text.match(/^ \(func [^]*?^ \)/gm), {
      assemble,
      run: (code) => writeSamples(code, pages, samples),
      // The far end of the stack.
      spare: ranges[0].end,
      // One must never stop halfway, and what writes each expression takes another path for each number.
      mayCopy: (body) =>
        !body.startsWith(` (func $${roots.get("malloc")} `) && body.search(SWITCH_ON_KIND) < 0,
    }),
  );
  module.setFeatures(binaryen.Features.All);
  module.runPasses(PASSES);
  const wasm = module.emitBinary();
  module.dispose();
  if (!WebAssembly.validate(wasm)) throw new Error("What was cut out of binaryen is not valid.");
  return { wasm, pages };
}

class WholeModule {
  /** The function in each slot of the table, and its signature. */
  table = [];
  signatures = [];
  /** By their names in the text. */
  imports = new Map();
  stackTop;
  #subject;
  #module;

  constructor(subject) {
    const module = binaryen.readBinary(subject.bytes);
    this.#subject = subject;
    this.#module = module;
    const stackPointer = binaryen.getGlobalInfo(module.getGlobalByIndex(0));
    this.stackTop = binaryen.getExpressionInfo(stackPointer.init).value;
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

/**
 * Takes out the cases for kinds of expression that none of the functions makes. That shrinks what runs
 * for each expression, and with it V8's work on that.
 */
function keepKinds(text, functionNames) {
  const kinds = [...functionNames, ...IMPLICIT_KINDS].map((name) => binaryen.ExpressionIds[name]);
  return text.replace(SWITCH_ON_KIND, (_, labels, fallback, index, subtraction) => {
    const cases = labels.trim().split(" ");
    const first = subtraction ? 1 : 0;
    const kept = cases.map((label, place) => (kinds.includes(first + place) ? label : fallback));
    return `(br_table ${kept.join(" ")} ${fallback}${index}`;
  });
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

/** The static data and the heap. */
function rangesOf(memory, stackTop) {
  const endBelow = (limit) => memory.subarray(0, limit).findLastIndex(Boolean) + 1;
  const stackUnits = Math.floor((stackTop - endBelow(stackTop - STACK_UNIT)) / STACK_UNIT);
  return [
    { start: 0, end: stackTop - stackUnits * STACK_UNIT },
    { start: stackTop, end: endBelow(memory.length) },
  ];
}

/** Zeros and all, since the memory may have been used. */
function segmentOf(memory, { start, end }) {
  const escaped = Buffer.from(memory.subarray(start, end)).toString("hex").replace(/../g, "\\$&");
  return `(data (i32.const ${start}) "${escaped}")`;
}

/** The cut-down code has the addresses of the whole, so it can take over the trace's modules. */
function writeSamples(code, pages, samples) {
  const memory = new WebAssembly.Memory({ initial: pages });
  const { exports } = new WebAssembly.Instance(code, { host: { memory } });
  new Uint8Array(memory.buffer).set(samples.memory);
  for (const module of samples.modules) exports.ModuleAllocateAndWrite(samples.result, module, 0);
  return new Uint8Array(memory.buffer);
}
