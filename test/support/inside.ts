// A VM of the public API, with what the API does not offer. This needs no test runner.

import { Layout } from "../../src/generated/layout.ts";
import { Luau } from "../../src/index.ts";
import { anchorOf } from "../../src/vm/values/handles.ts";
import { settingsOf } from "../../src/api/options.ts";
import { synchronousJit } from "./tiers.ts";

/** `Luau.create(options)`, with a compiler that works on the spot and the settings for tests. */
export async function createVm({ jit, ...forTests }, options = {}) {
  const settings = settingsOf({ ...options, jit: "off" });
  return new Luau({ ...settings, ...forTests, jit: await synchronousJit(jit) });
}

export function runtimeOf(vm) {
  return anchorOf(vm.globals).link.open;
}

export function machineOf(vm) {
  return runtimeOf(vm).machine;
}

/** Runs a cycle in the host's short steps, with `between` after each. Gives their number. */
export function stepThrough(vm, between = () => {}) {
  const { core, collector } = machineOf(vm);
  const last = collector.stats.collections + 1;
  let steps = 0;
  for (; collector.stats.collections < last; steps++) {
    core.collectAhead();
    between();
  }
  return steps;
}

/** Nothing is ever put this low, and the core relies on reading zeros through a null reference. */
const UNUSED_BYTES = Buffer.alloc(1024);

/** Collects everything with the verifier on, and throws if the heap is not sound. */
export function verifyHeap(vm) {
  const { core, heap } = machineOf(vm);
  const { stressWork } = Layout.State;
  const before = heap.state(stressWork);
  heap.setState(stressWork, 1);
  core.collectFully();
  heap.setState(stressWork, before);
  core.scheduleCollector();
  checkNullPage(vm);
}

export function checkNullPage(vm) {
  if (UNUSED_BYTES.equals(machineOf(vm).heap.slice(0, UNUSED_BYTES.length))) return;
  throw new Error("something was written through a null reference");
}
