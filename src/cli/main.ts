#!/usr/bin/env node
import { Command, Option } from "commander";
import { readFileSync, writeSync } from "node:fs";
import { CompileError, type Level } from "../compiler/index.ts";
import { loadSyncCompiler } from "../jit/compiler.ts";
import { workerCompiler } from "../node/worker-compiler.ts";
import { readProgram } from "../vm/program.ts";
import { Runner } from "../vm/runner.ts";

const command = new Command("luau-jit")
  .argument("<files...>")
  .addOption(new Option("--jit <mode>").choices(["off", "flagged", "all"]).default("flagged"))
  .option("--jit-threshold <count>", "calls plus back edges before compiling", Number)
  .option("--jit-sync")
  .option("--stats")
  .option("--dump-ir")
  .option("--dump-wat")
  .option("-O <level>", "optimisation level", Number, 1)
  .addOption(new Option("--stress-collector <bytes>").argParser(Number).hideHelp())
  .parse();
const options = command.opts();
const dump = (text: string): void => void writeSync(2, `${text}\n`);
const compiler =
  options.jit === "off" ? undefined : options.jitSync ? await loadSyncCompiler() : workerCompiler();
const runner = new Runner({
  system: { write: (bytes) => writeSync(1, bytes) },
  jit: {
    mode: options.jit,
    threshold: options.jitThreshold,
    compiler,
    dumpIr: options.dumpIr ? dump : undefined,
    dumpWat: options.dumpWat ? dump : undefined,
  },
  stressCollector: options.stressCollector,
});
for (const file of command.args) {
  try {
    const chunk = readProgram(readFileSync(file), { optimizationLevel: options.O as Level });
    const failure = runner.run(chunk, /^\.{0,2}\//.test(file) ? file : `./${file}`);
    if (failure === undefined) continue;
    dump(new TextDecoder().decode(failure.message));
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    dump(`${file}:${error.line}: ${error.message}`);
  }
  process.exitCode = 1;
}
if (options.stats) dump(JSON.stringify(runner.stats()));
compiler?.close();
