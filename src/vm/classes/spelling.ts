// A class does not say which members its instances will have: a field exists only once a constructor has
// run, and a subclass or other code may add any. So a name that the class lacks is taken for a mistake
// only if it is one slip away from a name that the class has.

const MIN_LENGTH = 3;
/** A field in the text of a class: `this.hp`, `hp = 1` or `hp;`, and a transpiler's `(this, "hp"`. */
const FIELD = /\bthis(?:\.|, *["'])([\w$]+)|[{};\n]\s*([\w$]+)\s*(?:=(?![=>])|;)/g;
/** Such a class takes on members whose names are not in its text. */
const OPEN = /\bassign\(this\b|\bthis\[/;
/** Endings that make another name and not a slip: `items`, `slot2`, `posY`. */
const SIBLING = /(s|\d+|[A-Z])$/;

/** The member of the class that `name` is a misspelling of, if it is one. */
export function meantMember(
  prototype: object,
  name: string,
  declared: readonly string[],
): string | undefined {
  if (name in prototype || name.length < MIN_LENGTH) return undefined;
  const chain = chainOf(prototype);
  const text = chain.map(sourceOf).join("\n");
  if (text.split(/[^\w$]+/).includes(name)) return undefined;
  const fields = OPEN.test(text) ? [] : Array.from(text.matchAll(FIELD), ([, a, b]) => a ?? b!);
  const members = [...chain.flatMap((link) => Object.getOwnPropertyNames(link)), ...fields];
  return members.find((member) => !declared.includes(member) && isSlip(name, member));
}

function chainOf(prototype: object | null): object[] {
  if (!prototype || prototype === Object.prototype) return [];
  return [prototype, ...chainOf(Object.getPrototypeOf(prototype))];
}

function sourceOf({ constructor }: object): string {
  return typeof constructor === "function" ? Function.prototype.toString.call(constructor) : "";
}

/** Whether they differ in case alone, or in one letter that is added, dropped, changed or swapped. */
function isSlip(name: string, member: string): boolean {
  if (name.replace(SIBLING, "") === member.replace(SIBLING, "")) return false;
  let [left, right] = [name.toLowerCase(), member.toLowerCase()];
  while (left !== "" && left[0] === right[0]) [left, right] = [left.slice(1), right.slice(1)];
  while (left !== "" && left.at(-1) === right.at(-1)) {
    [left, right] = [left.slice(0, -1), right.slice(0, -1)];
  }
  const isSwap = left.length === 2 && right === left[1]! + left[0]!;
  return isSwap || (left.length <= 1 && right.length <= 1);
}
