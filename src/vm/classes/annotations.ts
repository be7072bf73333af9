// The types that a host writes for its members are Luau's own syntax, so the compiler's parser reads them.

import { Tag } from "../../abi/tags.ts";
import { toText } from "../../compiler/byte-string.ts";
import { parse } from "../../compiler/check/syntax/parse.ts";
import type { Span } from "../../compiler/check/syntax/tree.ts";
import type {
  GenericPack,
  TypeSyntax,
  VariadicPack,
} from "../../compiler/check/syntax/type-tree.ts";
import { CompileError } from "../../compiler/error.ts";
import { bytesToString, stringToBytes } from "../values/strings.ts";

/** What a value has to be. It says nothing of what a table holds or a function takes. */
export interface Expectation {
  /** As the host wrote it. */
  readonly text: string;
  /** A bit for each `Tag` whose values all fit. */
  readonly tags: number;
  readonly strings: readonly string[];
  /** Of classes and records. */
  readonly names: readonly string[];
}

/** A method's type, without `self`. */
export interface Signature {
  /** With their brackets, or empty. */
  readonly generics: string;
  readonly parameters: readonly (Expectation & { readonly name: string | undefined })[];
  /** Undefined if there is no `...`. */
  readonly rest: Expectation | undefined;
  readonly results: string;
}

const bit = (tag: Tag): number => 1 << tag;
const ANY_TAG = -1;
const TAGS_BY_NAME = new Map([
  ["any", ANY_TAG],
  ["unknown", ANY_TAG],
  ["never", 0],
  ["boolean", bit(Tag.False) | bit(Tag.True)],
  ["number", bit(Tag.Number)],
  ["integer", bit(Tag.Integer)],
  ["string", bit(Tag.String)],
  ["vector", bit(Tag.Vector)],
  ["buffer", bit(Tag.Buffer)],
  ["thread", bit(Tag.Thread)],
]);
export const BUILT_IN_TYPES = [...TAGS_BY_NAME.keys()];
const OPENING = "type T = ";

/** A type that has been parsed. */
export class Annotation {
  readonly #subject: string;
  readonly #source: Uint8Array;
  readonly #syntax: TypeSyntax;

  /** Errors say that it is the type of `subject`. */
  constructor(subject: string, text: unknown) {
    this.#subject = subject;
    if (typeof text !== "string") this.#refuse("must be a string");
    this.#source = stringToBytes(OPENING + text);
    try {
      const [alias, next] = parse(this.#source).body.statements;
      if (alias?.kind !== "typeAlias" || next) this.#refuse("must be one type and nothing else");
      this.#syntax = alias.type;
    } catch (error) {
      if (error instanceof CompileError) this.#refuse(`is not Luau: ${error.message}`);
      throw error;
    }
  }

  get text(): string {
    return this.#textOf(this.#syntax);
  }

  expectation(): Expectation {
    return this.#expect(this.#syntax, []);
  }

  signature(): Signature {
    const syntax = this.#syntax;
    if (syntax.kind !== "functionType") this.#refuse('must be like "(amount: number) -> boolean"');
    const { items, tail } = syntax.parameters;
    const generics = syntax.generics.map(({ name, isPack }) => name.text + (isPack ? "..." : ""));
    const own = items[0]?.name?.text === "self" ? items.slice(1) : items;
    return {
      generics: generics.length > 0 ? `<${generics.join(", ")}>` : "",
      parameters: own.map(({ name, type }) => ({
        ...this.#expect(type, generics),
        name: name?.text,
      })),
      rest: tail && this.#expectRest(tail, generics),
      results: this.#textOf(syntax.returnType),
    };
  }

  #expectRest(tail: VariadicPack | GenericPack, generics: string[]): Expectation {
    if (tail.kind === "variadicPack") return this.#expect(tail.type, generics);
    return { text: `${tail.name.text}...`, tags: ANY_TAG, strings: [], names: [] };
  }

  #expect(syntax: TypeSyntax, generics: readonly string[]): Expectation {
    const types = alternativesOf(syntax);
    const isOpen = (type: TypeSyntax): boolean =>
      type.kind === "namedType" && generics.includes(type.name.text);
    return {
      text: this.#textOf(syntax),
      tags: types.some(isOpen) ? ANY_TAG : types.reduce((tags, type) => tags | tagsOf(type), 0),
      strings: types.flatMap((type) =>
        type.kind === "singletonType" && typeof type.value === "string" ? toText(type.value) : [],
      ),
      names: types.flatMap((type) =>
        type.kind === "namedType" && !isOpen(type) && !TAGS_BY_NAME.has(type.name.text)
          ? type.name.text
          : [],
      ),
    };
  }

  #textOf({ start, end }: Span): string {
    return bytesToString(this.#source.subarray(start, end));
  }

  #refuse(problem: string): never {
    throw new TypeError(`the type of ${this.#subject} ${problem}`);
  }
}

/** Of an intersection, only the first part is checked. */
function alternativesOf(type: TypeSyntax): TypeSyntax[] {
  if (type.kind === "unionType") return type.members.flatMap(alternativesOf);
  return type.kind === "intersectionType" ? alternativesOf(type.members[0]!) : [type];
}

function tagsOf(type: TypeSyntax): number {
  switch (type.kind) {
    case "namedType":
      return TAGS_BY_NAME.get(type.name.text) ?? 0;
    case "singletonType":
      if (typeof type.value === "string") return 0;
      return bit(type.value === null ? Tag.Nil : type.value ? Tag.True : Tag.False);
    case "tableType":
      return bit(Tag.Table) | bit(Tag.Record);
    case "functionType":
      return bit(Tag.Function);
    default:
      return ANY_TAG;
  }
}
