// Which exports differ between `import` and `require`. The argument says which of the two comes first.

const requireBoth = () => ({ ...require("luau-jit"), ...require("luau-jit/node") });

async function differing() {
  if (process.argv[2] === "require") requireBoth();
  const imported = { ...(await import("luau-jit")), ...(await import("luau-jit/node")) };
  const required = requireBoth();
  const names = ["Luau", "ProcessExit", ...Object.keys(required)];
  return names.filter((name) => !imported[name] || imported[name] !== required[name]);
}

void differing().then((names) => console.log(JSON.stringify({ differing: names })));
