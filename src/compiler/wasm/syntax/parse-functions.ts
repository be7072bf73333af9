import { findLines } from "../source";
import { List } from "../support/list";
import { Text, textOf } from "../support/text";
import { parseBinding } from "./parse-declarations";
import { parseBlock, parseStatements } from "./parse-statements";
import { parseGenerics, parseReturnType, parseVarargType } from "./parse-types";
import {
  accept,
  at,
  close,
  closeBlock,
  expect,
  fail,
  failUnexpected,
  previous,
  resetParser,
} from "./parser";
import { FunctionScope, resetScopes, scopes } from "./scopes";
import { Token, TokenKind } from "./token";
import { Attribute, FunctionExpression, Variable } from "./tree";

/** Gives the top level of the source, as the vararg function that it runs as. */
export function parse(isDeclarationFile: bool): FunctionExpression {
  findLines();
  resetParser();
  resetScopes();
  scopes.isDeclarationFile = isDeclarationFile;
  const main = new FunctionExpression(0);
  main.isVararg = true;
  main.body = parseBlock();
  main.end = main.body.end;
  if (!at(TokenKind.EndOfFile)) failUnexpected("Expected <eof>, got ");
  return main;
}

/** Gives a function for `parseFunctionBody` to finish. Its parameters are not yet in scope. */
export function parseSignature(
  keyword: Token,
  attributes: List<Attribute> | null,
  name: Text | null,
  isMethod: bool,
): FunctionExpression {
  const node = new FunctionExpression(attributes ? attributes.at(0).start : keyword.start);
  node.attributes = attributes;
  node.name = name;
  node.isMethod = isMethod;
  if (isMethod) node.parameters.push(new Variable(textOf("self"), node.start, node.start));

  node.generics = parseGenerics(false);
  const opener = expect(TokenKind.LeftParenthesis, "function");
  if (!at(TokenKind.RightParenthesis)) {
    do {
      node.isVararg = accept(TokenKind.Ellipsis);
      if (!node.isVararg) node.parameters.push(parseBinding());
    } while (!node.isVararg && accept(TokenKind.Comma));
  }
  if (node.isVararg && accept(TokenKind.Colon)) node.varargType = parseVarargType();
  close(TokenKind.RightParenthesis, opener);

  if (at(TokenKind.Arrow))
    fail("Function return type annotations are written after ':' instead of '->'");
  if (!accept(TokenKind.Colon)) return node;
  node.returnType = parseReturnType();
  if (at(TokenKind.Comma)) {
    fail(
      "Expected a statement, got ','; did you forget to wrap the list of return types in parentheses?",
    );
  }
  return node;
}

export function parseFunctionBody(keyword: Token, node: FunctionExpression): FunctionExpression {
  const outer = scopes.current;
  node.depth = outer.depth + 1;
  scopes.current = new FunctionScope(node.depth, node.isVararg, outer.visibleDepth);
  const mark = scopes.openBlock();
  scopes.bindAll(node.parameters);
  node.body = parseStatements();
  scopes.closeBlock(mark);
  scopes.current = outer;
  closeBlock(TokenKind.End, keyword);
  node.end = previous.end;
  return node;
}
