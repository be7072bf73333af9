import { Kind } from "../kinds";
import { syntaxError } from "../source";
import { List, listOf } from "../support/list";
import {
  EXPORT_RETURN_CONFLICT,
  Modifiers,
  parseAttributedDeclaration,
  parseBinding,
  parseDeclarationAfterWord,
  parseFunctionDeclaration,
  parseLocal,
} from "./parse-declarations";
import {
  asAssignable,
  parseExpression,
  parseExpressionList,
  parseSuffixed,
} from "./parse-expressions";
import { accept, advance, at, closeBlock, expect, nest, previous, token, unnest } from "./parser";
import { scopes } from "./scopes";
import { Node } from "./span";
import {
  Assignment,
  Block,
  CallStatement,
  CompoundAssignment,
  ConditionalLoop,
  For,
  If,
  Return,
} from "./statement-tree";
import { ASSIGNMENT_DISTANCE, isCompoundAssignment, TokenKind } from "./token";
import { Call, Expression, isCall, Variable } from "./tree";

export function parseBlock(): Block {
  const mark = scopes.openBlock();
  const block = parseStatements();
  scopes.closeBlock(mark);
  return block;
}

/** Parses a block into a scope that the caller has opened. */
export function parseStatements(): Block {
  const block = new Block(previous.end, new List<Node>());
  while (!atBlockEnd()) {
    const outerNesting = nest("block");
    const statement = parseStatement();
    unnest(outerNesting);
    block.statements.push(statement);
    accept(TokenKind.Semicolon);
    const kind = statement.kind;
    if (kind == Kind.Return || kind == Kind.Break || kind == Kind.Continue) break;
  }
  block.end = token.start;
  return block;
}

function atBlockEnd(): bool {
  if (at(TokenKind.End) || at(TokenKind.Else) || at(TokenKind.Elseif)) return true;
  return at(TokenKind.Until) || at(TokenKind.EndOfFile);
}

function parseStatement(): Node {
  switch (token.kind) {
    case TokenKind.Local:
      return parseLocal(advance().start, Modifiers.None, null);
    case TokenKind.If:
      return parseIf();
    case TokenKind.Return:
      return parseReturn();
    case TokenKind.Function:
      return parseFunctionDeclaration(token.start, null);
    case TokenKind.For:
      return parseFor();
    case TokenKind.While:
      return parseWhile();
    case TokenKind.Repeat:
      return parseRepeat();
    case TokenKind.Do:
      return parseDo();
    case TokenKind.Break:
      advance();
      return finishLoopExit(Kind.Break);
    case TokenKind.Attribute:
    case TokenKind.AttributeList:
      return parseAttributedDeclaration();
    default:
      return finishStatement(parseSuffixed());
  }
}

/** A word such as `type` is a keyword only where it could not be a call or an assignment. */
function finishStatement(first: Expression): Node {
  if (isCall(first)) return new CallStatement(first as Call);
  if (at(TokenKind.Assign) || at(TokenKind.Comma)) return finishAssignment(first);
  if (isCompoundAssignment(token.kind)) {
    const target = asAssignable(first);
    const operator = advance().kind - ASSIGNMENT_DISTANCE;
    return new CompoundAssignment(operator, target, parseExpression());
  }

  const isWord = first.kind == Kind.Global || first.kind == Kind.Local;
  if (isWord && previous.text.is("continue")) return finishLoopExit(Kind.Continue);
  const declaration = isWord ? parseDeclarationAfterWord(previous.text, first.start) : null;
  if (!declaration)
    syntaxError("Incomplete statement: expected assignment or a function call", first.start);
  return declaration!;
}

function finishAssignment(first: Expression): Node {
  const targets = listOf(asAssignable(first));
  while (accept(TokenKind.Comma)) targets.push(asAssignable(parseSuffixed()));
  expect(TokenKind.Assign, "assignment");
  return new Assignment(targets, parseExpressionList());
}

function finishLoopExit(kind: Kind): Node {
  if (scopes.current.openLoops == 0) {
    syntaxError(`${previous.text.toString()} statement must be inside a loop`, previous.start);
  }
  return new Node(kind, previous.start);
}

function parseReturn(): Node {
  const start = advance().start;
  const isBare = atBlockEnd() || at(TokenKind.Semicolon);
  const values = isBare ? new List<Expression>() : parseExpressionList();
  if (scopes.current.depth == 0) {
    if (scopes.exportsValues) syntaxError(EXPORT_RETURN_CONFLICT, start);
    scopes.hasTopLevelReturn = true;
  }
  return new Return(start, values);
}

function parseDo(): Node {
  const opener = advance();
  const block = parseBlock();
  closeBlock(TokenKind.End, opener);
  return new Block(opener.start, block.statements);
}

function parseIf(): Node {
  const start = advance().start;
  const condition = parseExpression();
  let opener = expect(TokenKind.Then, "if statement");
  const body = parseBlock();
  let otherwise: Node | null = null;
  if (at(TokenKind.Elseif)) {
    const outerNesting = nest("elseif");
    otherwise = parseIf();
    unnest(outerNesting);
  } else {
    if (at(TokenKind.Else)) {
      opener = advance();
      otherwise = parseBlock();
    }
    closeBlock(TokenKind.End, opener);
  }
  return new If(start, condition, body, otherwise);
}

function parseWhile(): Node {
  const start = advance().start;
  const condition = parseExpression();
  return new ConditionalLoop(Kind.While, start, condition, parseLoopBody("while loop", null));
}

function parseRepeat(): Node {
  const opener = advance();
  const mark = scopes.openBlock();
  scopes.current.openLoops++;
  const body = parseStatements();
  scopes.current.openLoops--;
  closeBlock(TokenKind.Until, opener);
  const condition = parseExpression();
  scopes.closeBlock(mark);
  return new ConditionalLoop(Kind.Repeat, opener.start, condition, body);
}

function parseFor(): Node {
  const start = advance().start;
  const variables = listOf(parseBinding());
  const kind = accept(TokenKind.Assign) ? Kind.NumericFor : Kind.GenericFor;
  let values: List<Expression>;
  if (kind == Kind.NumericFor) {
    values = listOf(parseExpression());
    expect(TokenKind.Comma, "index range");
    values.push(parseExpression());
    if (accept(TokenKind.Comma)) values.push(parseExpression());
  } else {
    while (accept(TokenKind.Comma)) variables.push(parseBinding());
    expect(TokenKind.In, "for loop");
    values = parseExpressionList();
  }
  return new For(kind, start, variables, values, parseLoopBody("for loop", variables));
}

function parseLoopBody(context: string, variables: List<Variable> | null): Block {
  const opener = expect(TokenKind.Do, context);
  const mark = scopes.openBlock();
  scopes.current.openLoops++;
  if (variables) scopes.bindAll(variables);
  const body = parseStatements();
  scopes.current.openLoops--;
  scopes.closeBlock(mark);
  closeBlock(TokenKind.End, opener);
  return body;
}
