// What a user does with the package where there are files.

import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { compile, Luau, LuauError } from "luau-jit";
import { blockingCompiler, fileCache, fileModules, programFile } from "luau-jit/node";
import { hotFunction, longScript, SUM, tour, withVm } from "./job.js";
import { luneTool } from "./lune-job.js";

/** All of it, as data. */
export async function report() {
  const folder = mkdtempSync("job-");
  return {
    hotFunction: await hotFunction(),
    longScript: (await longScript("run")).compiledFunctions,
    tour: await tour(),
    modules: modules(folder),
    stored: await stored(folder),
    built: await built(folder),
    lune: await luneTool(folder),
  };
}

function modules(folder) {
  writeFileSync(`${folder}/answer.luau`, "return 42");
  writeFileSync(`${folder}/main.luauc`, compile("return require('./answer')"));
  writeFileSync(`${folder}/damaged.wasm`, "");
  const vm = Luau.createSync({ resolveModule: fileModules({ root: pathToFileURL(folder) }) });
  const answer = vm.run(readFileSync(`${folder}/main.luauc`));
  try {
    programFile(`${folder}/damaged.wasm`);
  } catch (error) {
    return [answer, error instanceof LuauError];
  }
}

async function stored(folder) {
  const options = { cache: fileCache(`${folder}/cache`), compiler: await blockingCompiler() };
  const { result, compiledFunctions } = await withVm(options, (vm) => vm.run(SUM)(7000));
  return [result, compiledFunctions, options.cache.status().files > 0];
}

async function built(folder) {
  await withVm({ training: true }, async (vm) => {
    vm.run(SUM)(7000);
    writeFileSync(`${folder}/sum.wasm`, await vm.build());
  });
  return withVm({}, (vm) => vm.run(programFile(`${folder}/sum.wasm`))(7000));
}
