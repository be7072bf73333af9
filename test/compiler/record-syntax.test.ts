import { expect, test } from "vitest";
import { parse } from "../../src/compiler/check/syntax/parse.ts";
import { findDeclaration } from "../../src/compiler/check/syntax/type-tree.ts";
import { errorOf } from "./support.ts";

const statementsOf = (source) => parse(source).body.statements;

test.each([
  ["record P = { a: string, b }", "named", ["a: string", "b"]],
  ["record P = { a; b: { number }; }", "named", ["a", "b: { number }"]],
  ["record P = {}", "named", []],
  ["record P { a }", "named", ["a"]],
  ["record P(a, b: number?)", "positional", ["a", "b: number?"]],
  ["record P()", "positional", []],
])("%s", (source, form, fields) => {
  const [record] = statementsOf(source);
  expect(record).toMatchObject({ kind: "record", form, isExported: false, end: source.length });
  expect(record.fields.map(({ start, end }) => source.slice(start, end))).toEqual(fields);
});

test("declares a variable and a type", () => {
  const [record, use] = statementsOf("export record Box<T>(value: T) local b: Box<number> = Box");
  expect(record).toMatchObject({ isExported: true, generics: [{ name: { text: "T" } }] });
  expect(use.values[0].variable).toBe(record.variable);
  expect(findDeclaration(use.variables[0].annotation)).toBe(record);
});

test.each([
  ["record = 1", "assignment"],
  ["record, x = 1, 2", "assignment"],
  ["record += 1", "compoundAssignment"],
  ["record(x)", "callStatement"],
  ['record "s"', "callStatement"],
  ["record { x = 1 }", "callStatement"],
  ["record:save()", "callStatement"],
  ["record.x = 1", "assignment"],
  ["local record print(record)", "localDeclaration"],
  ["x = record Point(1)", "assignment"],
  ["function record() end", "functionDeclaration"],
  ["type record = { record: record }", "typeAlias"],
  ["record record(record)", "record"],
])("record is a name in %s", (source, kind) => {
  expect(statementsOf(source)[0].kind).toBe(kind);
});

test.each([
  ["record P", "1:9: Expected '=' or '(' when parsing record declaration, got <eof>"],
  ["record P = 1", "1:12: Expected '{' when parsing record declaration, got '1'"],
  ["record P(x,)", "1:12: Expected identifier when parsing record field, got ')'"],
  ["record P = { x = 1 }", "1:16: Expected '}' (to close '{' at column 12), got '='"],
  ["record P(x, y, x)", "1:16: Duplicate field 'x' in record 'P'"],
  ["do export record P() end", "1:4: 'export' may only be applied to top-level statements"],
  ["export record P() export local P", "1:32: Duplicate exported identifier 'P'"],
  ["export local P export record P()", "1:30: Duplicate exported identifier 'P'"],
])("refuses %s", (source, expected) => {
  const { line, column, message } = errorOf(() => statementsOf(source));
  expect(`${line}:${column}: ${message}`).toBe(expected);
});
