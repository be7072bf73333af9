// binaryen's writer has most of itself inlined in a few huge functions, of which our modules run a tenth.
// V8 takes 25 ms to compile them for the first module, and later a second of another core to optimise them,
// which the process cannot exit before. So each gets a copy with only the paths that a trace has taken,
// which traps on any other. The exported global `usualPathsOnly` chooses the copies.

import binaryen from "binaryen";

const HUGE_LINES = 3500;
/** A path this short stays in any case. Most grow a vector, which may happen wherever one is added to. */
const SHORT_LINES = 60;
const FLAG = "usualPathsOnly";
/** In binaryen's text: what holds statements, and the statements after which a new path begins. */
const SEQUENCE = /^ +\((func|block|loop|then|else)\b/;
const ARM = /^ +\((then|else)$/;
const BRANCHING = /^ +\((block|loop|if|br_if)\b/;

/**
 * Gives the module's fields, with the copies. `assemble` makes a module of such fields, and `run` calls an
 * instance of one and gives its memory, which has room from `spare` on. `mayCopy` takes a function.
 */
export function withUsualPaths(functions, { assemble, run, spare, mayCopy }) {
  const isHuge = (text) => mayCopy(text) && text.split("\n").length > HUGE_LINES;
  const firstProbes = new Map();
  let next = spare;
  const probed = functions.map((text) => {
    if (!isHuge(text)) return text;
    firstProbes.set(text, next);
    return atEachPath(text, () => `(i32.store8 (i32.const ${next++}) (i32.const 1))`);
  });
  const module = assemble(probed);
  module.setFeatures(binaryen.Features.All);
  const memory = run(new WebAssembly.Module(module.emitBinary()));
  module.dispose();

  const fields = functions.flatMap((text) => {
    let probe = firstProbes.get(text);
    if (probe === undefined || !memory[probe]) return text;
    const entry = probe;
    const usual = atEachPath(text, (isShort) => {
      if (probe++ === entry) return handOver(text);
      return isShort || memory[probe - 1] ? "" : "(unreachable)";
    });
    return [usual, text.replace(nameOf(text), `${nameOf(text)}_whole`)];
  });
  return [...fields, `(global $${FLAG} (export "${FLAG}") (mut i32) (i32.const 0))`];
}

function nameOf(text) {
  return /^ \(func \$(\S+)/.exec(text)[1];
}

function handOver(text) {
  const header = text.slice(0, text.indexOf("\n"));
  const operands = Array.from(
    header.matchAll(/\(param (\S+)/g),
    (match) => `(local.get ${match[1]})`,
  );
  const call = `(call $${nameOf(text)}_whole ${operands.join(" ")})`;
  const leave = header.includes("(result") ? `(return ${call})` : `${call} (return)`;
  return `(if (i32.eqz (global.get $${FLAG})) (then ${leave}))`;
}

/** Puts a statement at the start of the function, and of each stretch of it that may run or not. */
function atEachPath(text, statement) {
  /** The latest line that has opened an expression, at each depth. */
  const opened = [];
  let hasBegun = false;
  const lines = text.split("\n");
  const depths = lines.map((line) => line.search(/\S/));
  const edited = lines.map((line, index) => {
    const depth = depths[index];
    if (line[depth] === ")" || line.startsWith("(local ", depth)) return line;
    const [parent = "", sibling] = [opened[depth - 1], opened[depth]];
    opened.length = depth;
    opened[depth] = line;
    const isStart = sibling ? BRANCHING.test(sibling) && SEQUENCE.test(parent) : ARM.test(parent);
    if (index === 0 || (hasBegun && !isStart)) return line;
    hasBegun = true;
    const isShort = depths.slice(index, index + SHORT_LINES).some((later) => later < depth);
    return `${statement(isShort)}\n${line}`;
  });
  return edited.join("\n");
}
