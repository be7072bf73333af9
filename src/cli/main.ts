#!/usr/bin/env node
import { readFileSync, writeSync } from "node:fs";
import { decode } from "../decoder/index.ts";
import { ADDRESS_OF } from "../generated/layout.ts";
import { Machine } from "../vm/machine.ts";

const file = process.argv[2]!;
const machine = new Machine({
  system: { write: (bytes) => writeSync(1, bytes) },
  jit: { mode: "off" },
  stressCollector: Number(process.env.STRESS ?? 0),
});
const { core, heap } = machine;
core.freezeLibraries();
const globals = core.newScriptGlobals(machine.globals);
const thread = core.newCoroutine(machine.load(decode(readFileSync(file)), file, globals), globals);
if (core.resumeThread(thread, 0, 0) < 0) {
  console.error(heap.stringText(heap.objectOf(ADDRESS_OF.pendingError)));
  process.exitCode = 1;
}
