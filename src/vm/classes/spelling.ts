// A class does not say which members its instances will have: a field exists only once a constructor has
// run, and a subclass or other code may add any. So a name that the class lacks is taken for a mistake
// only if it is one slip away from a name that the class has.

const MIN_LENGTH = 3;
/** A field in the text of a class: `this.hp`, `hp = 1` or `hp;`, and a transpiler's `(this, "hp"`. */
const FIELD = /\bthis(?:\.|, *["'])([\w$]+)|[{};\n]\s*([\w$]+)\s*(?:=(?![=>])|;)/g;
/** Such a class takes on members whose names are not in its text. */
const OPEN = /\bassign\(this\b|\bthis\[/;

/** The member of the class that `name` is a misspelling of, if it is one. */
export function meantMember(
  prototype: object,
  name: string,
  declared: readonly string[],
): string | undefined {
  if (name in prototype || name.length < MIN_LENGTH) return undefined;
  const members: string[] = [];
  let text = "";
  for (
    let link = prototype;
    link && link !== Object.prototype;
    link = Object.getPrototypeOf(link)
  ) {
    members.push(...Object.getOwnPropertyNames(link));
    if (typeof link.constructor === "function")
      text += Function.prototype.toString.call(link.constructor);
  }
  if (text.split(/[^\w$]+/).includes(name)) return undefined;
  if (!OPEN.test(text)) members.push(...Array.from(text.matchAll(FIELD), ([, a, b]) => a ?? b!));
  return members.find((member) => !declared.includes(member) && isSlip(name, member));
}

/** Whether they differ in case alone, or in one letter that is added, dropped, changed or swapped. */
function isSlip(name: string, member: string): boolean {
  let [left, right] = [name.toLowerCase(), member.toLowerCase()];
  while (left !== "" && left[0] === right[0]) [left, right] = [left.slice(1), right.slice(1)];
  while (left !== "" && left.at(-1) === right.at(-1))
    [left, right] = [left.slice(0, -1), right.slice(0, -1)];
  if (/\d/.test(left + right)) return false;
  const isSwap = left.length === 2 && right === left[1]! + left[0]!;
  return isSwap || (left.length <= 1 && right.length <= 1);
}
