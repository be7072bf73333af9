import { parseBlock } from "./parse-statements.ts";
import { Parser } from "./parser.ts";
import type { Source } from "./source.ts";
import type { FunctionExpression, Program } from "./tree.ts";

/** @throws {CompileError} at the first syntax error. */
export function parse(source: Source): Program {
  const parser = new Parser(source);
  const body = parseBlock(parser);
  if (!parser.at("eof")) throw parser.unexpected("Expected <eof>, got ");
  const main: FunctionExpression = {
    kind: "function",
    start: body.start,
    end: body.end,
    name: undefined,
    depth: 0,
    attributes: [],
    generics: [],
    isMethod: false,
    parameters: [],
    isVararg: true,
    varargType: undefined,
    returnType: undefined,
    body,
  };
  return { main, directives: parser.lexer.directives };
}
