// The state that the grammar functions in `parse-*.ts` share, and the wording of their errors.

import { MAX_NESTING, MAX_TOKENS, MAX_TREE_HEIGHT } from "../../limits";
import { byteAt, columnAt, LINE_FEED, lineAt, noteProgress, syntaxError } from "../source";
import { List } from "../support/list";
import { nextToken, resetLexer } from "./lexer";
import { describeToken, isCutShort, spellingOf, Token, TokenKind } from "./token";

@unmanaged
class ClosedBlock {
  constructor(
    readonly opener: Token,
    readonly closer: Token,
  ) {}
}

export let token!: Token;
export let previous!: Token;
let upcoming: Token | null = null;
let tokenCount = 0;

export let nesting = 0;
/** How deep the deepest node of the innermost chain lies; see `beginChain`. */
let height = 0;
/** Kept only to guess, should an `end` be missing, which block lacks it. */
let closedBlocks!: List<ClosedBlock>;

export function resetParser(): void {
  resetLexer();
  previous = new Token(TokenKind.EndOfFile, 0, 0);
  token = nextToken();
  upcoming = null;
  tokenCount = nesting = height = 0;
  closedBlocks = new List<ClosedBlock>();
}

/** @inline */
export function at(kind: TokenKind): bool {
  return token.kind == kind;
}

/** Whether the current token is a word that is a keyword only in some places. */
export function atWord(word: string): bool {
  return at(TokenKind.Name) && token.text.is(word);
}

export function atNameBefore(kind: TokenKind): bool {
  return at(TokenKind.Name) && peek().kind == kind;
}

export function peek(): Token {
  if (!upcoming) upcoming = nextToken();
  return upcoming!;
}

/** Consumes the current token and returns it. */
export function advance(): Token {
  noteProgress();
  if (++tokenCount > MAX_TOKENS) failTooLong();
  previous = token;
  token = upcoming ? upcoming! : nextToken();
  upcoming = null;
  return previous;
}

function failTooLong(): void {
  fail(`Exceeded source size limit of ${MAX_TOKENS} tokens`);
}

export function accept(kind: TokenKind): bool {
  if (!at(kind)) return false;
  advance();
  return true;
}

/** In a table or a record, either of two will do. */
export function acceptSeparator(): bool {
  return accept(TokenKind.Comma) || accept(TokenKind.Semicolon);
}

export function expect(kind: TokenKind, context: string): Token {
  if (!at(kind)) failMissing(`'${spellingOf(kind)}'`, context);
  return advance();
}

export function expectName(context: string | null = null): Token {
  if (!at(TokenKind.Name)) failMissing("identifier", context);
  return advance();
}

function failMissing(what: string, context: string | null): void {
  failUnexpected(
    context ? `Expected ${what} when parsing ${context}, got ` : `Expected ${what}, got `,
  );
}

export function close(kind: TokenKind, opener: Token): void {
  if (!accept(kind)) failUnclosed(kind, opener, "");
}

export function failUnclosed(kind: TokenKind, opener: Token, hint: string): void {
  const line = lineAt(opener.start);
  const where = line == lineAt(token.start) ? `column ${columnAt(opener.start)}` : `line ${line}`;
  const opening = spellingOf(opener.kind);
  failUnexpected(`Expected '${spellingOf(kind)}' (to close '${opening}' at ${where}), got `, hint);
}

export function closeBlock(kind: TokenKind, opener: Token): void {
  if (!at(kind)) failUnclosed(kind, opener, guessUnclosedBlock(opener));
  closedBlocks.push(new ClosedBlock(opener, advance()));
}

/** Suspects the last block whose `end` was indented unlike its opening keyword. */
function guessUnclosedBlock(unclosed: Token): string {
  let suspect = unclosed;
  for (let index = 0; index < closedBlocks.length; index++) {
    const opener = closedBlocks.at(index).opener;
    const closer = closedBlocks.at(index).closer;
    const line = lineAt(opener.start);
    if (line <= lineAt(suspect.start) || line == lineAt(closer.start)) continue;
    if (columnAt(opener.start) != columnAt(closer.start)) suspect = opener;
  }
  if (suspect == unclosed) return "";
  return `; did you forget to close '${spellingOf(suspect.kind)}' at line ${lineAt(suspect.start)}?`;
}

/** Whether the current token is on a later line than `offset`. */
export function isOnLineAfter(offset: i32): bool {
  for (; offset < token.start; offset++) if (byteAt(offset) == LINE_FEED) return true;
  return false;
}

/**
 * Counts one more level of nesting, and returns the value to give `unnest` after it. `construct` is
 * what an error tells the user to simplify.
 */
export function nest(construct: string): i32 {
  if (nesting >= MAX_NESTING) failTooDeep(construct);
  height = max(height, nesting + 1);
  return nesting++;
}

export function unnest(outerNesting: i32): void {
  nesting = outerNesting;
}

/**
 * A chain such as `a + b + c` or `a.b.c` is read in a loop, but each link pushes all before it one
 * level down the tree. Call `extendChain` after a link, and give `endChain` this result.
 */
export function beginChain(): i32 {
  const outerHeight = height;
  height = nesting;
  return outerHeight;
}

export function extendChain(): void {
  if (++height > MAX_TREE_HEIGHT) failTooDeep("expression");
  nest("expression");
}

export function endChain(outerHeight: i32): void {
  height = max(height, outerHeight);
}

// None of the functions below returns.

function failTooDeep(construct: string): void {
  fail(`Exceeded allowed recursion depth; simplify your ${construct} to make the code compile`);
}

export function fail(message: string): void {
  syntaxError(message, token.start);
}

/** The message names the current token, between `before` and `after`. */
export function failUnexpected(before: string, after: string = ""): void {
  failUnexpectedAt(token.start, before, after);
}

export function failUnexpectedAt(offset: i32, before: string, after: string = ""): void {
  syntaxError(`${before}${describeToken(token)}${after}`, offset, isCutShort(token));
}

export function failMalformedString(): void {
  syntaxError("Malformed string; did you forget to finish it?", token.start, isCutShort(token));
}
