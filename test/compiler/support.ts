import { expect } from "vitest";
import { compile, CompileError } from "../../src/compiler/index.ts";
import { decode, disassemble } from "../../src/decoder/index.ts";
import { compileUpstream, LUAU_BIN } from "./upstream.ts";

export const utf8 = (text) => new TextEncoder().encode(text);
export const repeat = (count, make, separator = "\n") =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);

/** Compiles, and has the verifier read the result. */
export const build = (source, options) => decode(compile(source, options));

export function mainOf(source, options) {
  const chunk = build(source, options);
  return chunk.protos[chunk.main];
}

/** Each function's instructions, with constants by value and, if asked for, lines. */
export function listFunctions(chunk, withLines = false) {
  const functions = disassemble(chunk).trim().split("\n\n").slice(1);
  return functions.map((text) =>
    [...text.matchAll(/^ *\d+ +(\d+) +(.*)$/gm)]
      .map(([, line, instruction]) => (withLines ? `${line}: ` : "") + instruction)
      .filter((instruction) => !instruction.includes("PREPVARARGS"))
      .map((instruction) => instruction.replace(/\bK\d+/g, "K").replace(/ +/g, " "))
      .join("\n"),
  );
}

/**
 * The code of the top level, or of the function numbered `proto`. With LUAU_BIN it is also held
 * against upstream's, unless the test says that it `differs`.
 */
export function listing(source, { proto = -1, lines = false, differs = false, ...options } = {}) {
  const ours = listFunctions(build(source, options), lines).at(proto);
  if (LUAU_BIN && !differs) {
    const theirs = decode(compileUpstream(source, options).stdout);
    expect(ours).toBe(listFunctions(theirs, lines).at(proto));
  }
  return ours;
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof CompileError) return error;
    throw error;
  }
  throw new Error("Expected a CompileError");
}

/** `line:column: message`. With LUAU_BIN it is also held against upstream's first error. */
export function refusal(source) {
  const { phase, line, column, message } = errorOf(() => compile(source));
  if (LUAU_BIN) {
    const kind = phase === "parse" ? "SyntaxError" : "CompileError";
    const [first] = compileUpstream(source).stderr.toString().split("\n");
    expect(`./script.luau(${line},${column}): ${kind}: ${message}`).toBe(first);
  }
  return `${line}:${column}: ${message}`;
}
