// Which exports differ between `import` and `require`. The argument says which of the two comes first.

async function differing() {
  if (process.argv[2] === "require") require("luau-jit");
  const imported = await import("luau-jit");
  const required = require("luau-jit");
  const names = ["Luau", ...Object.keys(required)];
  return names.filter((name) => !imported[name] || imported[name] !== required[name]);
}

void differing().then((names) => console.log(JSON.stringify({ differing: names })));
