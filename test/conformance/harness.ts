// The surroundings that upstream's C++ harness gives a conformance script.

import { compileChunk } from "../../src/compiler/index.ts";
import { Layout } from "../../src/generated/layout.ts";
import { Status, Tag } from "../../src/abi/tags.ts";
import { textOf } from "../../src/vm/bytes.ts";
import { Account } from "../../src/vm/calls/meter.ts";
import { Luau } from "../../src/index.ts";
import { settingsOf } from "../../src/api/options.ts";
import { runtimeOf } from "../support/inside.ts";
import { declaredGlobals } from "./declared-globals.ts";
import * as host from "./host-helpers.ts";
import collectorOptions from "./helpers/collector-options.luau";
import continuations from "./helpers/continuations.luau";
import geometry from "./helpers/geometry.luau";
import int64 from "./helpers/int64.luau";
import lightUserdata from "./helpers/light-userdata.luau";

/** Only so that a script that hangs does not keep the others from running. */
const TIME_LIMIT_MS = 300_000;

/** What a script needs beyond the libraries: functions, and Luau source. */
const HELPERS = {
  "buffers.luau": [host.nativeChecks],
  "cyield.luau": [continuations],
  "errors.luau": [collectorOptions],
  "gc.luau": [host.allocationSwitch],
  "integers.luau": [host.nativeChecks],
  "integers_regspill.luau": [host.nativeChecks],
  "iter.luau": [host.nativeChecks, continuations],
  "native.luau": [host.nativeChecks],
  "native_types.luau": [host.nativeChecks, host.vectorMethods],
  "native_userdata.luau": [host.vectorMethods, geometry],
  "pcall.luau": [host.hostErrors, host.smallAllocations],
  "tables.luau": [lightUserdata],
  "types.luau": [declaredGlobals],
  "udata_direct.luau": [host.vectorMethods, geometry],
  "userdata.luau": [int64],
  "vector.luau": [host.nativeChecks, host.vectorMethods],
  "vector_library.luau": [host.nativeChecks],
};

/**
 * Throws unless the script returns "OK", or is still running after `steps`, where it is ended. Gives its VM.
 * A chunk that has been stored has lost its type hints, which the `original` has.
 */
export function runScript(file, chunk, { jit, checkout, isVerbose, steps, original = chunk }) {
  const start = Date.now();
  const deadline = start + TIME_LIMIT_MS;
  const settings = settingsOf({
    jit: "off",
    write: (bytes) => isVerbose && process.stdout.write(Buffer.from(bytes)),
    // `datetime` reads the time twice and expects one second, with a compilation in between.
    clock: () => start,
    onInterrupt() {
      if (Date.now() > deadline) vm.abort(new Error("timed out"));
    },
  });
  const vm = new Luau({ ...settings, jit });
  const runtime = runtimeOf(vm);
  const { calls } = runtime;
  calls.protect(() => {
    const thread = prepare(runtime, file, { chunk, original, checkout });
    if (steps === undefined) return runToEnd(runtime.machine, thread);
    calls.meter.start(new Account({ steps }));
    runtime.machine.core.resumeThread(thread, 0, 0);
    calls.meter.stop(true);
    host.blockAllocations(runtime.machine, false);
  });
  return vm;
}

function prepare({ machine, training }, file, script) {
  const { core, heap, libraries } = machine;
  core.setFrozen(libraries, 0);
  for (const helper of HELPERS[file] ?? []) {
    const source = typeof helper === "string" ? helper : helper(machine, script);
    if (source) runHelper(machine, source);
  }
  core.freezeLibraries(libraries);

  // The scripts take `_G` for their own globals, and expect to be on the main thread.
  const globals = core.newGlobals(libraries);
  machine.setField(globals, "_G", Tag.Table, globals);
  script.closure = machine.load(script.chunk, {
    chunkName: file,
    globals,
    home: 0,
    replaceable: core.newTable(0, 0),
  });
  const thread = core.newCoroutine(script.closure, globals) >>> 0;
  training?.noteScript(file, script.chunk, script.closure);
  heap.setState(Layout.State.mainThread, thread);
  return thread;
}

function runToEnd(machine, thread) {
  const { heap } = machine;
  const count = finish(machine, thread, 0);
  machine.stack.pushResults(thread, count);
  const result = machine.stack.at(Math.max(count, 1));
  if (heap.tagOf(result) !== Tag.String || heap.stringText(heap.objectOf(result)) !== "OK") {
    throw new Error('the script did not return "OK"');
  }
}

/** Luau helpers write to the global table, and get `host.primitives` as `...`. */
function runHelper(machine, source) {
  const { core, libraries: globals, stack } = machine;
  const setting = { chunkName: "helper", globals, home: 0, replaceable: globals };
  const thread = core.newCoroutine(machine.load(compileChunk(source), setting), globals);
  stack.push(Tag.Table, host.primitives(machine));
  finish(machine, thread >>> 0, 1);
  stack.truncate(0);
}

function finish(machine, thread, argumentCount) {
  const count = machine.core.resumeThread(thread, machine.stack.at(1), argumentCount);
  if (count !== Status.Failed && !machine.hasYielded(thread)) return count;
  host.blockAllocations(machine, false);
  const message = count === Status.Failed ? machine.pendingMessage() : "the script yielded";
  throw new Error(`${textOf(message ?? "")}\n${textOf(machine.traceback(thread))}`);
}
