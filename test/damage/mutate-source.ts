// Edits source by its tokens and lines. Half of the edits keep it valid, so that much of it runs.

import { pickSmall, SOURCES } from "../support/fixtures.ts";

const TOKEN = /--.*|\s+|\d[\w.]*|\w+|"(?:\\.|[^"\\\n])*"|[-+*/%^.<>=~:]+|[^]/g;
const KEYWORDS = new Set(
  `and break continue do else elseif end export false for function if in local nil not or record repeat
  return then true type until while`.split(/\s+/),
);
const OPERATORS = "+ - * / // % ^ .. == ~= < <= > >= and or".split(" ");
const VALUES =
  String.raw`nil true {} "" "\0" "%" "%b" "%99999d" "[^" 0 (-0) (-1) 0.5 255 256 65536 1e308
  (0/0) (1/0) (-1/0) 2147483647 2147483648 (-2147483648) 4294967296 9007199254740993 1i
  9223372036854775807i _G print (vector.one) (buffer.create(1)) (coroutine.running()) (newproxy(true))
  (("x"):rep(1e5)) (table.create(9e3,1))`.split(/\s+/);
const FRAGMENTS = [
  ...String.raw`[[ ]] [=[ --[[ --[==[ " ' \ "\u{ "\x "\z "\999" 0x 0b 1e 1..2 1_ ... :: -> ? | & <<T>> <
    @native @[ @ += ..= //= ; , . : ( ) { } [ ] = # const typeof( read declare --!native`.split(
    /\s+/,
  ),
  ..."` `{ `{{ }` \0 \r \n \xff \xef\xbb\xbf \xe2\x80\x9c".split(" "),
  ...KEYWORDS,
];
/** What the parser recurses on, as the text before and after a value. */
const NESTINGS = [
  ["(", ")"],
  ["{", "}"],
  ["not ", ""],
  ["", "+1"],
  ["'a'..", ""],
  ["", ".x"],
  ["", "()"],
  ["if x then 1 else ", ""],
  ["function() return ", " end"],
  ["`{", "}`"],
  ["(", "::{any})"],
  ["f(1,", ")"],
];

function kindOf(token) {
  if (/^(\s|--)/.test(token)) return "blank";
  if (OPERATORS.includes(token)) return "operator";
  if (/^[\d"]./.test(token) || /^\d$/.test(token)) return "literal";
  return /^\w/.test(token) && !KEYWORDS.has(token) ? "name" : "other";
}

/** Each byte is a character, so that a mutant need not be UTF-8. */
const TEXTS = SOURCES.map(({ path, bytes }) => {
  const tokens = bytes.toString("latin1").match(TOKEN);
  const places = { name: [], literal: [], operator: [], other: [], blank: [] };
  tokens.forEach((token, index) => places[kindOf(token)].push(index));
  places.any = [places.name, places.literal, places.operator, places.other].flat();
  const lineEnds = places.blank.filter((index) => tokens[index].includes("\n"));
  const lines = tokens.join("").split("\n");
  return { path, bytes, tokens, lines, places: { ...places, lineEnds } };
});

/** The kind of token that each changes, and what it makes of one. */
const EDITS = [
  ["literal", (token, text, random) => random.pick(VALUES)],
  ["literal", (token, text, random) => random.pick(VALUES)],
  ["literal", (token, text, random) => sample(text, "name", random)],
  ["literal", (token, text, random) => sample(random.pick(TEXTS), "literal", random)],
  ["literal", nest],
  ["name", (token, text, random) => sample(text, "name", random)],
  ["name", (token, text, random) => sample(random.pick(TEXTS), "name", random)],
  ["operator", (token, text, random) => ` ${random.pick(OPERATORS)} `],
  ["lineEnds", (token, text, random) => `\n${random.pick(text.lines)}\n`],
  ["lineEnds", (token, text, random) => `\n${random.pick(random.pick(TEXTS).lines)}\n`],
  ["lineEnds", () => "\n--"],
  ["any", () => ""],
  ["any", (token, text, random) => sample(random.pick(TEXTS), "any", random)],
  ["any", (token, text, random) => `${random.pick(FRAGMENTS)} ${random.chance(50) ? token : ""}`],
];

function sample({ tokens, places }, kind, random) {
  return tokens[random.pick(places[kind])] ?? "";
}

/** Mostly shallow, but now and then past every limit on nesting, registers and upvalues. */
function nest(token, text, random) {
  const [before, after] = random.pick(NESTINGS);
  const depth = 1 + random.below(random.chance(10) ? 1500 : 8);
  return `${before.repeat(depth)}(${token})${after.repeat(depth)}`;
}

export function mutateSource(random) {
  const text = pickSmall(TEXTS, random);
  const tokens = text.tokens.slice();
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const [kind, edit] = random.pick(EDITS);
    const index = random.pick(text.places[kind]) ?? 0;
    tokens[index] = edit(tokens[index], text, random);
  }
  const flag = random.chance(50) ? "--!native\n" : "";
  return { path: text.path, bytes: Buffer.from(flag + tokens.join(""), "latin1") };
}
