import { indentWithTab } from "@codemirror/commands";
import { indentUnit, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { wast } from "@codemirror/legacy-modes/mode/wast";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";

const KEYWORDS =
  /(?:and|break|continue|do|else|elseif|end|export|for|function|if|in|local|not|or|repeat|return|then|until|while)\b|type(?=\s+\w)/;

const LUAU = StreamLanguage.define(
  simpleMode({
    start: [
      { regex: /--\[=*\[/, token: "comment", next: "longComment" },
      { regex: /--.*/, token: "comment" },
      { regex: /\[=*\[/, token: "string", next: "longString" },
      { regex: /"(?:[^\\"]|\\.)*"?|'(?:[^\\']|\\.)*'?|`(?:[^\\`]|\\.)*`?/, token: "string" },
      { regex: /\d[\w.]*/, token: "number" },
      { regex: KEYWORDS, token: "keyword" },
      { regex: /(?:true|false|nil)\b|@\w+/, token: "atom" },
      { regex: /\w+(?=\()/, token: "propertyName" },
      { regex: /\w+/, token: "variableName" },
    ],
    longComment: [
      { regex: /.*?\]=*\]/, token: "comment", next: "start" },
      { regex: /.*/, token: "comment" },
    ],
    longString: [
      { regex: /.*?\]=*\]/, token: "string", next: "start" },
      { regex: /.*/, token: "string" },
    ],
    languageData: { commentTokens: { line: "--" } },
  }),
);

export const BYTECODE = StreamLanguage.define(
  simpleMode({
    start: [
      { regex: /function .*/, token: "keyword", sol: true },
      { regex: /;.*/, token: "comment" },
      { regex: /"(?:[^\\"]|\\.)*"?/, token: "string" },
      { regex: /L\d+/, token: "number" },
      { regex: /[A-Z][A-Z_]+\d?\b/, token: "propertyName" },
      { regex: /\w+/, token: "variableName" },
    ],
  }),
);

export const WEBASSEMBLY = StreamLanguage.define(wast);

/** Colours come from the style sheet, which has them for light and for dark. */
function common(label: string): Extension {
  return [
    syntaxHighlighting(classHighlighter),
    EditorView.contentAttributes.of({ "aria-label": label }),
  ];
}

function replaceText(view: EditorView, text: string): void {
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
}

export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: HTMLElement, onEdit: () => void) {
    this.#view = new EditorView({ parent });
    this.#extensions = [
      basicSetup,
      LUAU,
      EditorView.lineWrapping,
      indentUnit.of("\t"),
      keymap.of([indentWithTab]),
      common("Luau source"),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** An edit, which can be undone. */
  set text(text: string) {
    replaceText(this.#view, text);
  }

  /** Another document, with a history of its own. */
  open(text: string): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
  }

  markError(line: number, message: string): void {
    const { state } = this.#view;
    const { from, to } = state.doc.line(Math.max(1, Math.min(line, state.doc.lines)));
    this.#view.dispatch(setDiagnostics(state, [{ from, to, message, severity: "error" }]), {
      effects: EditorView.scrollIntoView(from),
    });
  }

  clearError(): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, []));
  }
}

/** A listing to read. Only the lines in sight are in the page, so it can be very long. */
export class Listing {
  readonly #view: EditorView;

  constructor(parent: HTMLElement, label: string, language: Extension) {
    const extensions = [basicSetup, language, common(label), EditorState.readOnly.of(true)];
    this.#view = new EditorView({ parent, extensions });
  }

  show(text: string): void {
    replaceText(this.#view, text);
  }
}
