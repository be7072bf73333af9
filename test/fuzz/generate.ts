// Writes programs that get hot, and then have the ground moved under them.

import {
  COMPOUNDS,
  EXPRESSIONS,
  LEAVES,
  PRELUDE,
  STATEMENTS,
  UNORDERED_COMPOUNDS,
  UPSETS,
} from "./grammar.ts";
import { Random } from "./random.ts";
import {
  RECORD_EXPRESSIONS,
  RECORD_LEAVES,
  RECORD_PRELUDE,
  RECORD_STATEMENTS,
  RECORD_UPSETS,
} from "./record-grammar.ts";

/** Most programs are small, which finds more faults in an hour; the large ones find other faults. */
const SIZES = {
  small: {
    rounds: 16,
    helpers: 2,
    localPercent: 30,
    statements: [1, 2],
    depth: 2,
    upsets: [2, 4],
    longPercent: 2,
  },
  large: {
    rounds: 64,
    helpers: 4,
    localPercent: 100,
    statements: [3, 5],
    depth: 3,
    upsets: [4, 12],
    longPercent: 25,
  },
};
/** Nothing is upset before this round, so that code is compiled first. */
const CALM_ROUNDS = 8;
/** More than a slice of fuel. */
const LONG_LOOP = 21000;
const WATCHES = 24;
const PLACEHOLDER = /<([=+^]?)([a-zA-Z]*(?: body)?)>/g;

/** A program keeps mostly to the templates of one theme, so that their optimisations meet. */
const THEMES = [
  /./,
  /^[^a-z]*(local |math\.|bit32\.)?(<[=+]?(whole|index)>[^a-z]*)+$/,
  /instance|pair|<\^>/,
  /array|map|holes|queue|wide|<\^>/,
  /function|helper|values|shared|held/,
  /vector|buffer|integer|string/,
];

/** The variables that stand in for a kind, besides its own. */
const NARROWER = { number: ["whole", "index", "turn"], whole: ["index", "turn"] };
const PARAMETERS = { a: "number", b: "whole", s: "string", t: "array", o: "instance", v: "vector" };

/**
 * Gives the program as `prelude` and `body`, and whether it `isPortable`: whether upstream has to
 * print the same.
 */
export function generate(seed, size = "large") {
  return new Generator(seed, SIZES[size]).program();
}

class Generator {
  #random;
  #size;
  #isPortable;
  #hasRecords;
  #leaves = LEAVES;
  #upsets = UPSETS;
  #expressions;
  #statements;
  #compounds;
  #helpers = [];
  #variables = [];
  #nameCount = 0;
  #watchCount = 0;
  #place = { depth: 0, isInLoop: false, isVararg: false, mayBeLong: false };

  constructor(seed, size) {
    this.#size = size;
    const random = (this.#random = new Random(seed));
    const theme = random.pick(THEMES);
    const share = random.pick([30, 100]);
    const choose = (forms) => {
      const onTheme = forms.filter((form) => theme.test(form));
      return [...random.some(forms, 8), ...(onTheme.length > 0 ? random.some(onTheme, share) : [])];
    };
    this.#isPortable = random.chance(50);
    this.#expressions = Object.fromEntries(
      Object.entries(EXPRESSIONS).map(([kind, forms]) => [kind, choose(forms)]),
    );
    // The last digit of these depends on the C library.
    if (this.#isPortable) this.#expressions.inexact = ["<number>"];
    this.#statements = choose(STATEMENTS);
    this.#compounds = random.some(
      this.#isPortable ? COMPOUNDS : [...COMPOUNDS, ...UNORDERED_COMPOUNDS],
      50,
    );
    this.#hasRecords = !this.#isPortable && random.chance(50);
    if (this.#hasRecords) this.#addRecords();
  }

  #addRecords() {
    for (const [kind, forms] of Object.entries(RECORD_EXPRESSIONS)) {
      this.#expressions[kind] = this.#mix(this.#expressions[kind] ?? [], forms);
    }
    this.#statements = this.#mix(this.#statements, RECORD_STATEMENTS);
    this.#upsets = this.#mix(UPSETS, RECORD_UPSETS);
    this.#leaves = { ...LEAVES, ...RECORD_LEAVES };
  }

  /** About half from each list, however long they are. */
  #mix(usual, added) {
    const share = Math.min(Math.ceil((100 * added.length) / (usual.length || 1)), 100);
    return [...(usual.length > 0 ? this.#random.some(usual, share) : []), ...added];
  }

  program() {
    const helpers = Array.from({ length: this.#random.below(this.#size.helpers) }, () =>
      this.#helper(),
    );
    const body = [...helpers, this.#kernel(), this.#driver()].join("\n");
    return {
      prelude: `${PRELUDE}${this.#hasRecords ? RECORD_PRELUDE : ""}local watch = table.create(${WATCHES}, 0)\n`,
      body,
      isPortable: this.#isPortable,
    };
  }

  #several([least, spread], make) {
    return Array.from({ length: least + this.#random.below(spread) }, make);
  }

  /** Small enough to be inlined, mostly. */
  #helper() {
    const name = `helper${this.#helpers.length}`;
    const isVararg = this.#random.chance(20);
    this.#place = { depth: 2, isInLoop: false, isVararg, mayBeLong: false };
    this.#variables = [
      { name: "p", kind: "number" },
      { name: "q", kind: "whole" },
      { name: "o", kind: "instance" },
    ];
    const body = this.#block(this.#random.below(3));
    const results = this.#expand(this.#random.pick(["<number>", "<number>", "<values>"]), 2);
    this.#helpers.push(name);
    const header = `@native local function ${name}(p, q, o${isVararg ? ", ..." : ""})`;
    return `${header}\n${body}\nreturn ${results}\nend`;
  }

  #kernel() {
    const isVararg = this.#random.chance(20);
    this.#place = { depth: 0, isInLoop: false, isVararg, mayBeLong: true };
    this.#variables = Object.entries(PARAMETERS).map(([name, kind]) => ({ name, kind }));
    const locals = this.#random
      .some(["whole", "whole", "number", "any", "instance", "array"], this.#size.localPercent)
      .map((kind) => this.#expand(`local <+${kind}> = <${kind}>`, 1))
      .join("\n");
    const body = this.#several(this.#size.statements, () => this.#statement(50));
    const results = this.#random.some(this.#variables, 70).map(({ name }) => name);
    const header = `@native local function kernel(n, a, b, s, t, o, v${isVararg ? ", ..." : ""})`;
    return [header, locals, ...body, `return ${results.join(", ")}`, "end"].join("\n");
  }

  #driver() {
    const random = this.#random;
    this.#variables = [];
    const { rounds, longPercent } = this.#size;
    const upsets = this.#several(this.#size.upsets, () => {
      const upset = this.#expand(random.pick(this.#upsets), 0);
      const first = CALM_ROUNDS + random.below(rounds - CALM_ROUNDS);
      const name = /^(\w+(?:\.\w+|\[\d\])?) = /.exec(upset)?.[1];
      const change = `if round == ${first} then pcall(function() ${upset} end) end`;
      if (!name || random.chance(25)) return change;
      // Most are undone, or every later round would end in the same error.
      const saved = `saved[${this.#nameCount++}]`;
      const attempt = (when, text) => `if round == ${when} then pcall(function() ${text} end) end`;
      const undo = attempt(first + random.pick([1, 2, 6]), `${name} = ${saved}`);
      return [attempt(first, `${saved} = ${name}`), change, undo].join("\n");
    });
    const longRounds = random.chance(longPercent)
      ? [random.pick([1, 2, 20]), random.below(rounds)]
      : [];
    const isLong = longRounds.map((round) => `round == ${round}`).join(" or ") || "false";
    return `local a, b, s, v, saved = 1.5, 3, "hello", vector.create(1, 2, 3), {}
for r = 1, ${rounds} do
round, notes, watch.sum = r, 0, 0
if type(a) == "number" and r % 8 == 0 then a += 1 end
if type(b) == "number" and r % 4 == 0 then b += ${random.pick([0, 1, -1])} end
${upsets.join("\n")}
local thread = coroutine.create(xpcall)
local n = if ${isLong} then ${LONG_LOOP} else 2 + r % 3
local results = table.pack(coroutine.resume(thread, kernel, function(problem) return debug.traceback(show(problem, 1)) end, n, a, b, s, list, object, v, r, a))
while coroutine.status(thread) == "suspended" do note(results[2]) results = table.pack(coroutine.resume(thread)) end
report(r, table.unpack(results, 1, results.n))
report(watch, shared, Global, held, #queue, queue[1], buffer.readu32(typeof(bytes) == "buffer" and bytes or buffer.create(8), 2))
if #queue > 50 then queue = {} end
end
report(object, other, list, map, objects, unit, holes, wide.k7, wide.k9)`;
  }

  #block(count) {
    const statements = Array.from({ length: count }, () => this.#statement(25));
    // What nothing looks at may be wrong unnoticed, but an object that is looked at has escaped.
    const watched = this.#variables
      .slice(-5)
      .filter(({ kind }) =>
        this.#random.chance(/instance|record|array|pair|function/.test(kind) ? 15 : 60),
      );
    const watches = watched.map(({ name, kind }) =>
      // A sum hears of every turn of a loop, and a reciprocal of the sign of zero.
      /whole|number/.test(kind) && this.#random.chance(40)
        ? `watch.sum += math.clamp(1 / ${name}, -3, 3)`
        : `watch[${(this.#watchCount++ % WATCHES) + 1}] = ${name}`,
    );
    return [...statements, ...watches].join("\n");
  }

  #statement(compoundPercent) {
    const isCompound = this.#place.depth < this.#size.depth && this.#random.chance(compoundPercent);
    if (!isCompound) {
      const text = this.#expand(this.#random.pick(this.#statements), 1 + this.#random.below(2));
      return text.startsWith("(") ? `do ${text} end` : text;
    }
    const template = this.#random.pick(this.#compounds);
    const outer = [...this.#variables];
    const { mayBeLong } = this.#place;
    const text = this.#expand(template, 1);
    this.#place.mayBeLong = mayBeLong;
    const declared = template.startsWith("local") ? this.#variables.slice(outer.length) : [];
    this.#variables = [...outer, ...declared.slice(0, 1)];
    return text;
  }

  #nested(changes) {
    const [place, variables] = [this.#place, this.#variables];
    this.#place = { ...place, ...changes, depth: place.depth + 1 };
    this.#variables = variables.filter(({ isUnfinished }) => !isUnfinished);
    const text = this.#block(1 + this.#random.below(4));
    [this.#place, this.#variables] = [place, variables];
    return `\n${text}\n`;
  }

  #expand(template, depth) {
    const fresh = [];
    const text = template.replace(PLACEHOLDER, (_, mark, kind) => {
      if (mark === "^") return fresh.at(-1).name;
      if (mark === "=") return this.#assignable(kind);
      if (mark === "+") {
        // A function that could name itself would recurse without end.
        fresh.push({
          name: `${kind}${this.#nameCount++}`,
          kind,
          isUnfinished: kind === "function",
        });
        return fresh.at(-1).name;
      }
      if (!/body|loop/.test(kind)) return this.#part(kind, depth);
      this.#variables.push(...fresh.filter((variable) => !this.#variables.includes(variable)));
      if (kind === "function body") return this.#nested({ isInLoop: false, isVararg: false });
      return this.#nested(kind === "loop" ? { isInLoop: true } : {});
    });
    this.#variables.push(...fresh.filter((variable) => !this.#variables.includes(variable)));
    if (template.includes("function body"))
      for (const variable of this.#variables) variable.isUnfinished = false;
    return text;
  }

  #assignable(kind) {
    const candidates = this.#variables.filter((variable) => variable.kind === kind);
    return candidates.length > 0 ? this.#random.pick(candidates).name : `_${kind}`;
  }

  #part(kind, depth) {
    const random = this.#random;
    const place = this.#place;
    if (kind === "leave") return place.isInLoop ? random.pick(["break", "continue"]) : "";
    if (kind === "varargs") return place.isVararg ? random.pick(["...", "(select(1, ...))"]) : "1";
    if (kind === "turns" || kind === "sequence") {
      const isLong = place.mayBeLong && random.chance(60);
      if (isLong) place.mayBeLong = false;
      if (kind === "turns") return isLong ? "n" : "3";
      return isLong ? "table.create(n, 5)" : "({1, 2.5, 3})";
    }
    if (kind === "helper") {
      const name = this.#helpers.length > 0 ? random.pick(this.#helpers) : "double";
      return this.#expand(`${name}(<number>, <whole>, <instance>, 1)`, Math.min(depth - 1, 1));
    }
    const forms = this.#expressions[kind];
    if (forms && (!this.#leaves[kind] || (depth > 0 && random.chance(70))))
      return this.#expand(random.pick(forms), depth - 1);
    const kinds = [kind, ...(NARROWER[kind] ?? [])];
    const variables = this.#variables.filter(
      (variable) => !variable.isUnfinished && (kind === "any" || kinds.includes(variable.kind)),
    );
    if (variables.length > 0 && random.chance(kind === "instance" ? 60 : 75))
      return random.pick(variables).name;
    return this.#expand(random.pick(this.#leaves[kind]), 0);
  }
}
