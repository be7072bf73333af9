// `node first-code.mjs LIBRARY`: prints the milliseconds from the start of a process's first loop,
// which is hot at once, until the VM has compiled code for it.

const LOOP = `
  local hasCode = ...
  local x = 1
  repeat
    for i = 1, 20000 do x = (x * 31 + i) % 65521 end
  until hasCode()
  return x`;

const { Luau } = await import(process.argv[2]);
const vm = await Luau.create({ jit: "all" });
const loop = vm.load(LOOP);
const started = performance.now();
loop(() => vm.stats().compiledFunctions > 0);
console.log(performance.now() - started);
