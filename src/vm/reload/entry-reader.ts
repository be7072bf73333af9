// Goes through the syntax of one entry of an outline, for its print and for what it reads, writes and starts.

import type { Call, Expression, Node } from "../../compiler/check/syntax/tree.ts";
import { forEachChild } from "../../compiler/check/syntax/walk.ts";
import { calleeName, type Entry, type FunctionOutline, type Place } from "./place.ts";

const TASK_STARTERS = new Set(["spawn", "defer", "delay"]);

/** The outline so far. */
interface Known {
  readonly variables: ReadonlyMap<number, Place>;
  placeOf(expression: Expression): Place | undefined;
  functionAt(start: number): FunctionOutline | undefined;
}

export class EntryReader {
  /** In an effect. */
  hasSeenReturn = false;
  readonly #outline: Known;

  constructor(outline: Known) {
    this.#outline = outline;
  }

  /** Gives the node's print, and notes in the entry what it finds. */
  read(node: Node, entry: Entry, isEffect = false): string {
    const place = isReference(node) ? this.#outline.placeOf(node) : undefined;
    if (place) {
      entry.reads.push(place);
      this.readKeys(place, entry);
      return place.path;
    }
    if (node.kind === "parenthesized" || node.kind === "assertion")
      return this.read(node.inner, entry, isEffect);
    if (node.kind === "function") return this.#readFunction(node.start, entry);
    if (isEffect) this.#noteWrites(node, entry);
    if (node.kind === "call") this.#noteTask(node, entry);
    let print = `${node.kind}(${detailOf(node)}`;
    forEachChild(node, (child) => (print += ` ${this.read(child, entry, isEffect)}`));
    return `${print})`;
  }

  readKeys({ key, parent }: Place, entry: Entry): void {
    if (typeof key === "object") this.read(key, entry);
    if (parent) this.readKeys(parent, entry);
  }

  /** A block has to run again if its functions name other variables of its own than they did. */
  #readFunction(start: number, entry: Entry): string {
    const own = this.#outline.functionAt(start)!;
    entry.functions.push(own);
    const { kind } = entry.statement;
    if (kind !== "block" && kind !== "if") return "function";
    const namesIn = ({ notes, children }: FunctionOutline): string[] => [
      ...notes.named.flatMap(({ name, declaration }) =>
        this.#outline.variables.has(declaration) ? [] : name,
      ),
      ...children.flatMap(namesIn),
    ];
    return `function(${[...new Set(namesIn(own))].sort().join()})`;
  }

  #noteTask({ callee, arguments: values }: Call, entry: Entry): void {
    const library =
      callee.kind === "field" ? this.#outline.placeOf(callee.object)?.path : undefined;
    const startsTask =
      callee.kind === "field" &&
      /(^|\.)task$/.test(library ?? "") &&
      TASK_STARTERS.has(callee.name.text);
    const isWrapped = calleeName(callee) === "wrap";
    if (!startsTask && !isWrapped) return;
    for (const value of isWrapped ? (callee as Call).arguments : values.slice(0, 2)) {
      const body =
        value.kind === "function"
          ? this.#outline.functionAt(value.start)
          : this.#outline.placeOf(value);
      if (body) entry.tasks.push(body);
    }
  }

  #noteWrites(node: Node, entry: Entry): void {
    let written: readonly Expression[] = [];
    if (node.kind === "return") this.hasSeenReturn = true;
    else if (node.kind === "assignment") written = node.targets;
    else if (node.kind === "compoundAssignment" || node.kind === "functionDeclaration")
      written = [node.target];
    else if (node.kind === "callStatement")
      written = node.call.kind === "call" ? node.call.arguments.slice(0, 1) : [node.call.object];
    for (const target of written) {
      for (let place = this.#outline.placeOf(target); place; place = place.parent)
        if (place.writers.at(-1) !== entry) place.writers.push(entry);
    }
  }
}

function isReference(node: Node): node is Expression {
  const { kind } = node;
  return kind === "local" || kind === "global" || kind === "field" || kind === "index";
}

/** What a node says besides its kind and its children. */
function detailOf(node: Node): string {
  switch (node.kind) {
    case "literal":
      return typeof node.value === "string"
        ? JSON.stringify(node.value)
        : typeof node.value + node.value;
    case "local":
    case "localFunction":
    case "numericFor":
    case "record":
      return node.variable.name;
    case "localDeclaration":
    case "genericFor":
      return node.variables.map(({ name }) => name).join();
    case "global":
      return node.name;
    case "field":
    case "methodCall":
      return node.name.text;
    case "unary":
    case "binary":
    case "compoundAssignment":
      return node.operator;
    case "interpolation":
      return JSON.stringify(node.texts);
    case "table":
      return node.items.map(({ key }) => (key ? "k" : "v")).join("");
    default:
      return "";
  }
}
