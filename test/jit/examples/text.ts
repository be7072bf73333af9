// Makes dumps pleasant to read, and the same wherever the core's build has put its data.

import { ADDRESS_OF, Layout, SIZE_OF } from "../../../src/generated/layout.ts";

const WIDTH = 100;
/** Unchanged lines on each side of a change. */
const CONTEXT = 2;
/** No example reaches further into one of the core's tables, and none has a number so near to one. */
const MAX_STATIC_OFFSET = 2048;
const STATICS = Object.entries(ADDRESS_OF).sort(([, left], [, right]) => right - left);

function nameOfAddress(address) {
  const [name, start] = STATICS.find(([, candidate]) => candidate <= address) ?? [];
  const offset = address - start;
  if (!(offset < MAX_STATIC_OFFSET)) return undefined;
  if (name === "vm" && offset < SIZE_OF.State)
    return `vm.${Object.keys(Layout.State).find((key) => Layout.State[key].offset === offset)}`;
  return offset === 0 ? name : `${name}+${offset}`;
}

/** Names static addresses, and numbers objects and labels in the order that they appear. */
export function stabilize(text) {
  const seen = {};
  const renumber = (_, kind, number) => {
    const numbers = (seen[kind] ??= []);
    if (!numbers.includes(number)) numbers.push(number);
    return kind + numbers.indexOf(number);
  };
  return text
    .replace(/(?<![\w.-])\d+(?![\w.])/g, (digits) => nameOfAddress(Number(digits)) ?? digits)
    .replace(
      /(<(?:shape|table|function) |\$(?:block|loop|interrupt|restart|exit))(\d+)/g,
      renumber,
    );
}

/** The module's one function, with links by name, locals and i32s bare, and an expression a line. */
export function tidyWat(wat, linkNames) {
  const tokens = wat.match(/[()]|"[^"]*"|[^\s()]+/g).values();
  function parseList() {
    const list = [];
    for (let token; (token = tokens.next().value ?? ")") !== ")";)
      list.push(token === "(" ? parseList() : token);
    return list;
  }
  function tidy(item) {
    if (!Array.isArray(item)) return item;
    const [op, first, second] = item;
    if (op === "global.get") return `<${linkNames[/\d+$/.exec(first)[0]]}>`;
    if (op === "local.get" || op === "i32.const") return first;
    // An access to a fixed address may have any part of it as its offset.
    if (String(first).startsWith("offset=") && second[0] === "i32.const") {
      const address = Number(first.slice("offset=".length)) + Number(second[1]);
      return [op, String(address), ...item.slice(3).map(tidy)];
    }
    return item.filter((part) => part[0] !== "type").map(tidy);
  }
  const [module] = parseList();
  const unit = tidy(module.find((item) => item[0] === "func"));
  const isLocal = (item) => item[0] === "local";
  const locals = unit.filter(isLocal);
  unit.splice(unit.findIndex(isLocal), locals.length, [
    "local",
    ...locals.map(([, , type]) => type),
  ]);
  return `${layOut(unit, "")}\n`;
}

function onOneLine(item) {
  return Array.isArray(item) ? `(${item.map(onOneLine).join(" ")})` : item;
}

function layOut(item, indent) {
  const line = indent + onOneLine(item);
  const isSequence = ["func", "block", "loop"].includes(item[0]);
  if (!Array.isArray(item) || (line.length <= WIDTH && !isSequence)) return line;
  // A condition goes on the line of its `if`, and a signature on that of its function.
  const headLength = item.findIndex(
    (part, index) =>
      Array.isArray(part) &&
      !["param", "result"].includes(part[0]) &&
      !(item[0] === "if" && index === 1 && (indent + onOneLine(part)).length < WIDTH - 4),
  );
  if (headLength < 0) return line;
  const head = `${indent}(${item.slice(0, headLength).map(onOneLine).join(" ")}`;
  return `${[head, ...item.slice(headLength).map((part) => layOut(part, `${indent} `))].join("\n")})`;
}

/** The lines that differ, marked with - and +, among a few of those that do not. */
export function diffLines(before, after) {
  const [old, fresh] = [before, after].map((text) => text.split("\n"));
  // The length of the longest run of lines that the two have in common, from each pair of places on.
  const common = Array.from({ length: old.length + 1 }, () => new Uint16Array(fresh.length + 1));
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = fresh.length - 1; j >= 0; j--) {
      common[i][j] =
        old[i] === fresh[j]
          ? common[i + 1][j + 1] + 1
          : Math.max(common[i + 1][j], common[i][j + 1]);
    }
  }
  const lines = [];
  for (let i = 0, j = 0; i < old.length || j < fresh.length;) {
    if (old[i] === fresh[j]) lines.push(`  ${(j++, old[i++])}`);
    else if (i < old.length && common[i + 1][j] === common[i][j]) lines.push(`- ${old[i++]}`);
    else lines.push(`+ ${fresh[j++]}`);
  }
  const isNearChange = (index) =>
    lines.slice(Math.max(index - CONTEXT, 0), index + CONTEXT + 1).some((line) => line[0] !== " ");
  return lines
    .flatMap((line, index) => (isNearChange(index) ? line : isNearChange(index - 1) ? "  ..." : []))
    .join("\n");
}
