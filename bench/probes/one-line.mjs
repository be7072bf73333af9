// `node one-line.mjs LIBRARY`: the least that a host does with the library.

const { Luau } = await import(process.argv[2]);
const vm = await Luau.create();
process.exitCode = vm.run("return 6 * 7") === 42 ? 0 : 1;
