import { readNumber } from "./literals.ts";
import { parseAttributes } from "./parse-attributes.ts";
import { parseFunctionBody, parseSignature } from "./parse-functions.ts";
import { DOUBLE_BRACE, parseInterpolation, parseString } from "./parse-strings.ts";
import { parseType, parseTypeArguments } from "./parse-types.ts";
import type { Parser } from "./parser.ts";
import type { TokenKind } from "./token.ts";
import type {
  Assignable,
  BinaryOperator,
  Conditional,
  Expression,
  FunctionExpression,
  Literal,
  LiteralValue,
  MethodCall,
  Name,
  TableConstructor,
  TableItem,
} from "./tree.ts";
import type { TypeArgument } from "./type-tree.ts";

/** Loosest first. The unary operators come between the last two. */
const BINARY_OPERATORS: readonly (readonly BinaryOperator[])[] = [
  ["or"],
  ["and"],
  ["==", "~=", "<", "<=", ">", ">="],
  [".."],
  ["+", "-"],
  ["*", "/", "//", "%"],
  ["^"],
];

const PRECEDENCES = new Map<TokenKind, number>(
  BINARY_OPERATORS.flatMap((operators, level) => operators.map((name) => [name, level] as const)),
);
const TIGHTEST = BINARY_OPERATORS.length - 1;

/** What C programmers write, and what they mean. */
const FOREIGN_OPERATORS: Readonly<Record<string, BinaryOperator>> = {
  "&&": "and",
  "||": "or",
  "!=": "~=",
};

export function parseExpressionList(parser: Parser): Expression[] {
  const expressions = [parseExpression(parser)];
  while (parser.accept(",")) {
    if (parser.at(")")) throw parser.error("Expected expression after ',' but got ')' instead");
    expressions.push(parseExpression(parser));
  }
  return expressions;
}

/** Stops before any binary operator whose precedence is below `loosest`. */
export function parseExpression(parser: Parser, loosest = 0): Expression {
  const outerNesting = parser.nest("expression");
  const outerHeight = parser.beginChain();
  const { kind, start } = parser.token;

  let left: Expression;
  if (kind === "not" || kind === "-" || kind === "#") {
    parser.advance();
    const operand = parseExpression(parser, TIGHTEST);
    left = { kind: "unary", start, end: operand.end, operator: kind, operand };
  } else {
    left = parseOperand(parser);
    if (parser.accept("::")) {
      const type = parseType(parser);
      left = { kind: "assertion", start, end: parser.end, inner: left, type };
    }
  }

  for (let level; (level = precedenceAt(parser)) >= loosest;) {
    const operator = parser.advance().kind as BinaryOperator;
    const isRightAssociative = operator === ".." || operator === "^";
    const right = parseExpression(parser, isRightAssociative ? level : level + 1);
    left = { kind: "binary", start, end: right.end, operator, left, right };
    parser.extendChain();
  }
  parser.endChain(outerHeight);
  parser.nesting = outerNesting;
  return left;
}

/** Negative when the current token is no binary operator. */
function precedenceAt(parser: Parser): number {
  const { kind, start } = parser.token;
  if (kind === "&" || kind === "|" || kind === "!") {
    const written = kind + parser.peek().kind;
    const meant = parser.peek().start === start + 1 && FOREIGN_OPERATORS[written];
    if (meant) throw parser.error(`Unexpected '${written}'; did you mean '${meant}'?`);
  }
  return PRECEDENCES.get(kind) ?? -1;
}

function parseOperand(parser: Parser): Expression {
  switch (parser.token.kind) {
    case "number": {
      const value = readNumber(parser.token.text);
      if (typeof value === "object") throw parser.error(value.problem);
      return consumeLiteral(parser, value);
    }
    case "quotedString":
    case "longString":
    case "backtickString":
      return parseString(parser);
    case "nil":
      return consumeLiteral(parser, null);
    case "true":
      return consumeLiteral(parser, true);
    case "false":
      return consumeLiteral(parser, false);
    case "{":
      return parseTable(parser);
    case "function":
    case "attribute":
    case "@[":
      return parseAnonymousFunction(parser);
    case "if":
      return parseConditional(parser);
    case "interpolationStart":
      return parseInterpolation(parser);
    case "...":
      if (!parser.scopes.function.isVararg) {
        throw parser.error("Cannot use '...' outside of a vararg function");
      }
      return { kind: "varargs", start: parser.advance().start, end: parser.end };
    case "malformedString":
    case "unfinishedLongString":
      throw parser.malformedString();
    case "doubleBrace":
      throw parser.error(DOUBLE_BRACE);
    case "!":
      throw parser.error("Unexpected '!'; did you mean 'not'?");
    default:
      return parseSuffixed(parser);
  }
}

function consumeLiteral(parser: Parser, value: LiteralValue): Literal {
  const { start, end } = parser.advance();
  return { kind: "literal", start, end, value };
}

function parseAnonymousFunction(parser: Parser): FunctionExpression {
  const { start } = parser.token;
  const attributes = parseAttributes(parser);
  if (!parser.at("function")) {
    const expectation = "Expected 'function' declaration after attribute, but got ";
    throw parser.unexpected(expectation, " instead", start);
  }
  const keywordStart = parser.advance().start;
  const heading = { keywordStart, attributes, name: undefined, isMethod: false };
  return parseFunctionBody(parser, heading, parseSignature(parser));
}

function parseConditional(parser: Parser): Conditional {
  const { start } = parser.advance();
  const condition = parseExpression(parser);
  parser.expect("then", "if then else expression");
  const whenTrue = parseExpression(parser);
  let whenFalse: Expression;
  if (parser.at("elseif")) {
    const outerNesting = parser.nest("expression");
    whenFalse = parseConditional(parser);
    parser.nesting = outerNesting;
  } else {
    parser.expect("else", "if then else expression");
    whenFalse = parseExpression(parser);
  }
  return { kind: "conditional", start, end: parser.end, condition, whenTrue, whenFalse };
}

function parseTable(parser: Parser): TableConstructor {
  const opener = parser.advance();
  const items: TableItem[] = [];
  while (!parser.at("}")) {
    if (parser.at("[")) {
      const key = parseBracketed(parser);
      parser.expect("=", "table field");
      items.push({ kind: "keyed", key, value: parseExpression(parser) });
    } else if (parser.at("name") && parser.peek().kind === "=") {
      const name = parser.advance();
      parser.advance();
      items.push(namedItem(name, parseExpression(parser)));
    } else {
      items.push({ kind: "positional", key: undefined, value: parseExpression(parser) });
    }
    if (parser.at("[") || parser.at("name")) {
      throw parser.error("Expected ',' after table constructor element");
    }
    if (!parser.accept(",") && !parser.accept(";")) break;
  }
  parser.close("}", opener);
  return { kind: "table", start: opener.start, end: parser.end, items };
}

/** A function written as a field's value goes by the field's name. */
function namedItem({ text, start, end }: Name, value: Expression): TableItem {
  return {
    kind: "named",
    key: { kind: "literal", start, end, value: text },
    value: value.kind === "function" ? { ...value, name: text } : value,
  };
}

function parseBracketed(parser: Parser): Expression {
  const opener = parser.advance();
  const inner = parseExpression(parser);
  parser.close("]", opener);
  return inner;
}

/** A name or a parenthesized expression, and the indexing and calls that follow it. */
export function parseSuffixed(parser: Parser): Expression {
  const outerNesting = parser.nesting;
  const outerHeight = parser.beginChain();
  let node = parser.at("(")
    ? parseParenthesized(parser)
    : resolveName(parser, parser.expectName("expression"));
  for (let longer; (longer = parseSuffix(parser, node)); node = longer) parser.extendChain();
  parser.endChain(outerHeight);
  parser.nesting = outerNesting;
  return node;
}

function parseParenthesized(parser: Parser): Expression {
  const opener = parser.advance();
  const inner = parseExpression(parser);
  const hint = parser.at("=") ? "; did you mean to use '{' when defining a table?" : "";
  parser.close(")", opener, hint);
  return { kind: "parenthesized", start: opener.start, end: parser.end, inner };
}

/** Resolves a name that has just been consumed. */
export function resolveName(parser: Parser, { text, start, end }: Name): Expression {
  const variable = parser.scopes.find(text);
  if (!variable) return { kind: "global", start, end, name: text };
  if (variable.functionDepth < parser.scopes.visibleDepth) {
    throw parser.error(`Type function cannot reference outer local '${text}'`);
  }
  return { kind: "local", start, end, variable };
}

function parseSuffix(parser: Parser, object: Expression): Expression | undefined {
  const { start } = object;
  if (parser.accept(".")) {
    const name = parser.expectName();
    return { kind: "field", start, end: name.end, object, name };
  }
  if (parser.at("[")) {
    const key = parseBracketed(parser);
    return { kind: "index", start, end: parser.end, object, key };
  }
  if (atArguments(parser)) {
    rejectAmbiguousCall(parser, object.end);
    const values = parseArguments(parser);
    return { kind: "call", start, end: parser.end, callee: object, arguments: values };
  }
  if (parser.accept(":")) return finishMethodCall(parser, object);
  const typeArguments = parseInstantiation(parser);
  if (!typeArguments) return undefined;
  return { kind: "instantiation", start, end: parser.end, inner: object, typeArguments };
}

function finishMethodCall(parser: Parser, object: Expression): MethodCall {
  const { start } = object;
  const name = parser.expectName("method name");
  const typeArguments = parseInstantiation(parser);
  if (!atArguments(parser)) {
    throw parser.isOnLineAfter(name.end)
      ? parser.error("Expected function call arguments after '('", start)
      : parser.unexpected(
          "Expected '(', '{' or <string> when parsing function call, got ",
          "",
          start,
        );
  }
  rejectAmbiguousCall(parser, name.end);
  const values = parseArguments(parser);
  const end = parser.end;
  return { kind: "methodCall", start, end, object, name, typeArguments, arguments: values };
}

/** Parses `<<types>>`, if it is there. */
function parseInstantiation(parser: Parser): TypeArgument[] | undefined {
  if (!parser.at("<") || parser.peek().kind !== "<") return undefined;
  const opener = parser.advance();
  const typeArguments = parseTypeArguments(parser);
  parser.close(">", opener);
  return typeArguments;
}

function rejectAmbiguousCall(parser: Parser, calleeEnd: number): void {
  if (!parser.at("(") || !parser.isOnLineAfter(calleeEnd)) return;
  throw parser.error(
    "Ambiguous syntax: this looks like an argument list for a function call, but could also be " +
      "a start of new statement; use ';' to separate statements",
  );
}

export function atArguments({ token: { kind } }: Parser): boolean {
  return kind === "(" || kind === "{" || kind === "quotedString" || kind === "longString";
}

export function parseArguments(parser: Parser): Expression[] {
  if (parser.at("{")) return [parseTable(parser)];
  if (!parser.at("(")) return [parseString(parser)];
  const opener = parser.advance();
  const values = parser.at(")") ? [] : parseExpressionList(parser);
  parser.close(")", opener);
  return values;
}

/** Checks the target of an assignment, and notes that it is one. */
export function asAssignable(parser: Parser, node: Expression): Assignable {
  switch (node.kind) {
    case "local": {
      const { variable, start } = node;
      if (variable.isConst) {
        const message = `Variable '${variable.name}' is constant and may not be reassigned`;
        throw parser.error(message, start);
      }
      variable.isReassigned = true;
      return node;
    }
    case "global":
    case "field":
    case "index":
      return node;
    default:
      throw parser.error("Assigned expression must be a variable or a field", node.start);
  }
}
