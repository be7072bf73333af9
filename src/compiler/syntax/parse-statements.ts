import {
  EXPORT_RETURN_CONFLICT,
  parseAttributedDeclaration,
  parseBinding,
  parseDeclarationAfterWord,
  parseFunctionDeclaration,
  parseLocal,
} from "./parse-declarations.ts";
import {
  asAssignable,
  parseExpression,
  parseExpressionList,
  parseSuffixed,
} from "./parse-expressions.ts";
import type { Parser } from "./parser.ts";
import { type Binding, NO_MODIFIERS } from "./scopes.ts";
import type { TokenKind } from "./token.ts";
import type {
  Assignment,
  Block,
  CompoundAssignment,
  Expression,
  GenericFor,
  If,
  LoopExit,
  NumericFor,
  Repeat,
  Return,
  Statement,
  Variable,
  While,
} from "./tree.ts";

const COMPOUND_OPERATORS: Partial<Record<TokenKind, CompoundAssignment["operator"]>> = {
  "+=": "+",
  "-=": "-",
  "*=": "*",
  "/=": "/",
  "//=": "//",
  "%=": "%",
  "^=": "^",
  "..=": "..",
};

export function parseBlock(parser: Parser): Block {
  parser.scopes.openBlock();
  const block = parseStatements(parser);
  parser.scopes.closeBlock();
  return block;
}

/** Parses a block into a scope that the caller has opened. */
export function parseStatements(parser: Parser): Block {
  const start = parser.end;
  const statements: Statement[] = [];
  while (!atBlockEnd(parser)) {
    const outerNesting = parser.nest("block");
    const statement = parseStatement(parser);
    parser.nesting = outerNesting;
    statements.push(statement);
    parser.accept(";");
    const { kind } = statement;
    if (kind === "return" || kind === "break" || kind === "continue") break;
  }
  return { kind: "block", start, end: parser.token.start, statements };
}

function atBlockEnd({ token: { kind } }: Parser): boolean {
  return (
    kind === "end" || kind === "eof" || kind === "else" || kind === "elseif" || kind === "until"
  );
}

function parseStatement(parser: Parser): Statement {
  switch (parser.token.kind) {
    case "local":
      return parseLocal(parser, parser.advance().start, NO_MODIFIERS, []);
    case "if":
      return parseIf(parser);
    case "return":
      return parseReturn(parser);
    case "function":
      return parseFunctionDeclaration(parser, parser.token.start, []);
    case "for":
      return parseFor(parser);
    case "while":
      return parseWhile(parser);
    case "repeat":
      return parseRepeat(parser);
    case "do":
      return parseDo(parser);
    case "break":
      parser.advance();
      return finishLoopExit(parser, "break");
    case "attribute":
    case "@[":
      return parseAttributedDeclaration(parser);
    default:
      return finishStatement(parser, parseSuffixed(parser));
  }
}

/** A word such as `type` is a keyword only where it could not be a call or an assignment. */
function finishStatement(parser: Parser, first: Expression): Statement {
  const { start } = first;
  if (first.kind === "call" || first.kind === "methodCall") {
    return { kind: "callStatement", start, end: first.end, call: first };
  }
  if (parser.at("=") || parser.at(",")) return finishAssignment(parser, first);

  const operator = COMPOUND_OPERATORS[parser.token.kind];
  if (operator) {
    const target = asAssignable(parser, first);
    parser.advance();
    const value = parseExpression(parser);
    return { kind: "compoundAssignment", start, end: value.end, operator, target, value };
  }

  if (first.kind === "global" || first.kind === "local") {
    const word = parser.previous.text;
    if (word === "continue") return finishLoopExit(parser, word);
    const declaration = parseDeclarationAfterWord(parser, word, start);
    if (declaration) return declaration;
  }
  throw parser.error("Incomplete statement: expected assignment or a function call", start);
}

function finishAssignment(parser: Parser, first: Expression): Assignment {
  const targets = [asAssignable(parser, first)];
  while (parser.accept(",")) targets.push(asAssignable(parser, parseSuffixed(parser)));
  parser.expect("=", "assignment");
  const values = parseExpressionList(parser);
  return { kind: "assignment", start: first.start, end: parser.end, targets, values };
}

function finishLoopExit(parser: Parser, kind: LoopExit["kind"]): LoopExit {
  const { start, end } = parser.previous;
  if (parser.scopes.function.openLoops === 0) {
    throw parser.error(`${kind} statement must be inside a loop`, start);
  }
  return { kind, start, end };
}

function parseReturn(parser: Parser): Return {
  const { start } = parser.advance();
  const values = atBlockEnd(parser) || parser.at(";") ? [] : parseExpressionList(parser);
  if (parser.scopes.function.depth === 0) {
    if (parser.exportedNames.size > 0) throw parser.error(EXPORT_RETURN_CONFLICT, start);
    parser.hasTopLevelReturn = true;
  }
  return { kind: "return", start, end: parser.end, values };
}

function parseDo(parser: Parser): Block {
  const opener = parser.advance();
  const { statements } = parseBlock(parser);
  parser.closeBlock("end", opener);
  return { kind: "block", start: opener.start, end: parser.end, statements };
}

function parseIf(parser: Parser): If {
  const { start } = parser.advance();
  const condition = parseExpression(parser);
  let opener = parser.expect("then", "if statement");
  const body = parseBlock(parser);
  let otherwise: If["otherwise"];
  if (parser.at("elseif")) {
    const outerNesting = parser.nest("elseif");
    otherwise = parseIf(parser);
    parser.nesting = outerNesting;
  } else {
    if (parser.at("else")) {
      opener = parser.advance();
      otherwise = parseBlock(parser);
    }
    parser.closeBlock("end", opener);
  }
  return { kind: "if", start, end: parser.end, condition, body, otherwise };
}

function parseWhile(parser: Parser): While {
  const { start } = parser.advance();
  const condition = parseExpression(parser);
  const { body } = parseLoopBody(parser, "while loop", []);
  return { kind: "while", start, end: parser.end, condition, body };
}

function parseRepeat(parser: Parser): Repeat {
  const { scopes } = parser;
  const opener = parser.advance();
  scopes.openBlock();
  scopes.function.openLoops++;
  const body = parseStatements(parser);
  scopes.function.openLoops--;
  parser.closeBlock("until", opener);
  const condition = parseExpression(parser);
  scopes.closeBlock();
  return { kind: "repeat", start: opener.start, end: parser.end, body, condition };
}

function parseFor(parser: Parser): NumericFor | GenericFor {
  const { start } = parser.advance();
  const bindings = [parseBinding(parser)];
  if (parser.accept("=")) {
    const from = parseExpression(parser);
    parser.expect(",", "index range");
    const to = parseExpression(parser);
    const step = parser.accept(",") ? parseExpression(parser) : undefined;
    const { variables, body } = parseLoopBody(parser, "for loop", bindings);
    const variable = variables[0]!;
    return { kind: "numericFor", start, end: parser.end, variable, from, to, step, body };
  }

  while (parser.accept(",")) bindings.push(parseBinding(parser));
  parser.expect("in", "for loop");
  const values = parseExpressionList(parser);
  const { variables, body } = parseLoopBody(parser, "for loop", bindings);
  return { kind: "genericFor", start, end: parser.end, variables, values, body };
}

function parseLoopBody(
  parser: Parser,
  context: string,
  bindings: readonly Binding[],
): { variables: Variable[]; body: Block } {
  const { scopes } = parser;
  const opener = parser.expect("do", context);
  scopes.openBlock();
  scopes.function.openLoops++;
  const variables = bindings.map((binding) => scopes.declare(binding));
  const body = parseStatements(parser);
  scopes.function.openLoops--;
  scopes.closeBlock();
  parser.closeBlock("end", opener);
  return { variables, body };
}
