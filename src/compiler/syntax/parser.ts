import type { ByteString } from "../byte-string.ts";
import type { CompileError } from "../error.ts";
import { MAX_NESTING, MAX_TREE_HEIGHT, MAX_TOKENS } from "../limits.ts";
import { Lexer } from "./lexer.ts";
import { Scopes } from "./scopes.ts";
import type { Source } from "./source.ts";
import { describeToken, isCutShort, type Token, type TokenKind } from "./token.ts";
import type { Name } from "./tree.ts";

/** What an error about nesting tells the user to simplify. */
type Construct = "block" | "elseif" | "expression" | "function name" | "type annotation";

/** A token that another has to close. */
export type Opener = Pick<Token, "kind" | "start">;

/** The state that the grammar functions in `parse-*.ts` share, and the wording of their errors. */
export class Parser {
  readonly source: Source;
  readonly lexer: Lexer;
  readonly scopes = new Scopes();
  readonly exportedNames = new Set<string>();
  /** Kept apart from `exportedNames`, since a module that exports records may still return. */
  readonly exportedRecords = new Set<string>();
  hasTopLevelReturn = false;

  token: Token;
  previous: Token = { kind: "eof", start: 0, end: 0, text: "" };
  private upcoming: Token | undefined;

  nesting = 0;
  /** How deep the deepest node of the innermost chain lies; see `beginChain`. */
  private height = 0;
  /** Kept only to guess, should an `end` be missing, which block lacks it. */
  private readonly closedBlocks: { opener: Opener; closer: number }[] = [];
  private tokenCount = 0;

  constructor(source: Source) {
    this.source = source;
    this.lexer = new Lexer(source.text);
    this.token = this.lexer.next();
  }

  /** Where a node that has just been parsed ends. */
  get end(): number {
    return this.previous.end;
  }

  at(kind: TokenKind): boolean {
    return this.token.kind === kind;
  }

  /** Whether the current token is a word that is a keyword only in some places. */
  atWord(word: string): boolean {
    return this.at("name") && this.token.text === word;
  }

  peek(): Token {
    return (this.upcoming ??= this.lexer.next());
  }

  /** Consumes the current token and returns it. */
  advance(): Token {
    this.source.noteProgress();
    if (++this.tokenCount > MAX_TOKENS) {
      const message = `Exceeded source size limit of ${MAX_TOKENS} tokens`;
      throw this.source.error("parse", this.token.start, message);
    }
    this.previous = this.token;
    this.token = this.upcoming ?? this.lexer.next();
    this.upcoming = undefined;
    return this.previous;
  }

  accept(kind: TokenKind): boolean {
    if (!this.at(kind)) return false;
    this.advance();
    return true;
  }

  expect(kind: TokenKind, context: string): Token {
    if (!this.at(kind)) throw this.unexpected(`Expected '${kind}' when parsing ${context}, got `);
    return this.advance();
  }

  expectName(context?: string): Name {
    if (this.at("name")) return this.advance();
    throw this.unexpected(`Expected identifier${context ? ` when parsing ${context}` : ""}, got `);
  }

  close(kind: TokenKind, opener: Opener, hint = ""): void {
    if (this.accept(kind)) return;
    const { line, column } = this.source.positionAt(opener.start);
    const where =
      line === this.source.lineAt(this.token.start) ? `column ${column}` : `line ${line}`;
    throw this.unexpected(`Expected '${kind}' (to close '${opener.kind}' at ${where}), got `, hint);
  }

  closeBlock(kind: "end" | "until", opener: Opener): void {
    this.close(kind, opener, this.at(kind) ? "" : this.guessUnclosedBlock(opener));
    this.closedBlocks.push({ opener, closer: this.previous.start });
  }

  /** Suspects the last block whose `end` was indented unlike its opening keyword. */
  private guessUnclosedBlock(unclosed: Opener): string {
    let hint = "";
    let latestLine = this.source.lineAt(unclosed.start);
    for (const { opener, closer } of this.closedBlocks) {
      const from = this.source.positionAt(opener.start);
      const to = this.source.positionAt(closer);
      if (from.line > latestLine && from.line !== to.line && from.column !== to.column) {
        latestLine = from.line;
        hint = `; did you forget to close '${opener.kind}' at line ${from.line}?`;
      }
    }
    return hint;
  }

  /** Whether the current token is on a later line than `offset`. */
  isOnLineAfter(offset: number): boolean {
    return this.source.lineAt(offset) !== this.source.lineAt(this.token.start);
  }

  /** Counts one more level of nesting, and returns the value to put back in `nesting` after it. */
  nest(construct: Construct): number {
    if (this.nesting >= MAX_NESTING) throw this.tooDeep(construct);
    this.height = Math.max(this.height, this.nesting + 1);
    return this.nesting++;
  }

  /**
   * A chain such as `a + b + c` or `a.b.c` is read in a loop, but each link pushes all before it
   * one level down the tree. Call `extendChain` after a link, and give `endChain` this result.
   */
  beginChain(): number {
    const outerHeight = this.height;
    this.height = this.nesting;
    return outerHeight;
  }

  extendChain(): void {
    if (++this.height > MAX_TREE_HEIGHT) throw this.tooDeep("expression");
    this.nest("expression");
  }

  endChain(outerHeight: number): void {
    this.height = Math.max(this.height, outerHeight);
  }

  private tooDeep(construct: Construct): CompileError {
    return this.error(
      `Exceeded allowed recursion depth; simplify your ${construct} to make the code compile`,
    );
  }

  error(message: ByteString, offset = this.token.start): CompileError {
    return this.source.error("parse", offset, message);
  }

  /** An error that names the current token, between `before` and `after`. */
  unexpected(before: string, after = "", offset = this.token.start): CompileError {
    const message = before + describeToken(this.token) + after;
    return this.source.error("parse", offset, message, isCutShort(this.token));
  }

  malformedString(): CompileError {
    const message = "Malformed string; did you forget to finish it?";
    return this.source.error("parse", this.token.start, message, isCutShort(this.token));
  }
}
