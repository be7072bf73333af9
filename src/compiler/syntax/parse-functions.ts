import { parseBinding } from "./parse-declarations.ts";
import { parseStatements } from "./parse-statements.ts";
import { parseGenerics, parseReturnType, parseVarargType } from "./parse-types.ts";
import type { Parser } from "./parser.ts";
import type { Binding } from "./scopes.ts";
import type { Attribute, FunctionExpression } from "./tree.ts";
import type { Generic, TypePack } from "./type-tree.ts";

/** What comes before a function's signature. */
interface Heading {
  readonly keywordStart: number;
  readonly attributes: readonly Attribute[];
  readonly name: string | undefined;
  readonly isMethod: boolean;
}

interface Signature {
  readonly generics: readonly Generic[];
  readonly bindings: readonly Binding[];
  readonly isVararg: boolean;
  readonly varargType: TypePack | undefined;
  readonly returnType: TypePack | undefined;
}

export function parseSignature(parser: Parser): Signature {
  const generics = parseGenerics(parser, false);
  const opener = parser.expect("(", "function");
  const bindings: Binding[] = [];
  let isVararg = false;
  if (!parser.at(")")) {
    do {
      isVararg = parser.accept("...");
      if (!isVararg) bindings.push(parseBinding(parser));
    } while (!isVararg && parser.accept(","));
  }
  const varargType = isVararg && parser.accept(":") ? parseVarargType(parser) : undefined;
  parser.close(")", opener);
  return { generics, bindings, isVararg, varargType, returnType: parseReturnAnnotation(parser) };
}

function parseReturnAnnotation(parser: Parser): TypePack | undefined {
  if (parser.at("->")) {
    throw parser.error("Function return type annotations are written after ':' instead of '->'");
  }
  if (!parser.accept(":")) return undefined;
  const returnType = parseReturnType(parser);
  if (parser.at(",")) {
    throw parser.error(
      "Expected a statement, got ','; did you forget to wrap the list of return types in parentheses?",
    );
  }
  return returnType;
}

export function parseFunctionBody(
  parser: Parser,
  { keywordStart, attributes, name, isMethod }: Heading,
  { generics, bindings, isVararg, varargType, returnType }: Signature,
): FunctionExpression {
  const { scopes } = parser;
  const start = attributes[0]?.start ?? keywordStart;
  const outerFunction = scopes.function;
  const depth = outerFunction.depth + 1;
  scopes.function = { depth, isVararg, openLoops: 0 };
  scopes.openBlock();
  const allBindings = isMethod ? [implicitSelf(start), ...bindings] : bindings;
  const parameters = allBindings.map((binding) => scopes.declare(binding));
  const body = parseStatements(parser);
  scopes.closeBlock();
  scopes.function = outerFunction;
  parser.closeBlock("end", { kind: "function", start: keywordStart });
  return {
    kind: "function",
    start,
    end: parser.end,
    name,
    depth,
    attributes,
    generics,
    isMethod,
    parameters,
    isVararg,
    varargType,
    returnType,
    body,
  };
}

function implicitSelf(start: number): Binding {
  return { name: { text: "self", start, end: start }, annotation: undefined };
}
