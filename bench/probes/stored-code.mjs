// `node stored-code.mjs LIBRARY FOLDER`: prints the milliseconds from the creation of a process's first VM
// until a loop of it runs on compiled code, and whether that code came from the cache in FOLDER.

const LOOP = `
  local hasCode = ...
  local x = 1
  repeat
    for i = 1, 2000 do x = (x * 31 + i) % 65521 end
  until hasCode()`;

const [library, folder] = process.argv.slice(2);
const { Luau } = await import(library);
const { fileCache } = await import(new URL("node.js", library));
const started = performance.now();
const vm = await Luau.create({ jit: "all", cache: fileCache(folder) });
vm.run(LOOP, { args: [() => vm.stats().compiledFunctions > 0] });
console.log(JSON.stringify([performance.now() - started, vm.stats().storedCodeUses > 0]));
vm.dispose();
