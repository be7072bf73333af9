import { indentWithTab } from "@codemirror/commands";
import { indentUnit, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { wast } from "@codemirror/legacy-modes/mode/wast";
import { forEachDiagnostic, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorState, type Extension, type Line } from "@codemirror/state";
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

  /** Selects the line. The editor does not take the focus, which would bring up a phone's keyboard. */
  showLine(line: number): void {
    const { from, to } = this.#lineAt(line);
    this.#view.dom.scrollIntoView({ block: "nearest" });
    this.#view.dispatch({
      selection: { anchor: to, head: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
  }

  /** Adds to the errors that are marked, and brings the first into view. */
  markError(line: number, message: string): void {
    const { state } = this.#view;
    const marks: Diagnostic[] = [];
    forEachDiagnostic(state, (mark, from, to) => marks.push({ ...mark, from, to }));
    const { from, to } = this.#lineAt(line);
    const effects = marks.length === 0 ? EditorView.scrollIntoView(from) : [];
    marks.push({ from, to, message, severity: "error" });
    this.#view.dispatch(setDiagnostics(state, marks), { effects });
  }

  clearErrors(): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, []));
  }

  /** The text may have been edited since it was run. */
  #lineAt(line: number): Line {
    const { doc } = this.#view.state;
    return doc.line(Math.max(1, Math.min(line, doc.lines)));
  }
}

/** A listing to read. Only the lines in sight are in the page, so it can be very long. */
export class Listing {
  readonly #view: EditorView;
  #text = "";

  constructor(parent: HTMLElement, label: string, language: Extension) {
    const withoutKeyboard = EditorView.contentAttributes.of({ inputmode: "none" });
    const extensions = [
      basicSetup,
      language,
      common(label),
      EditorState.readOnly.of(true),
      withoutKeyboard,
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  /** The reader's place is kept if the text is the same. */
  show(text: string): void {
    if (text === this.#text) return;
    this.#text = text;
    replaceText(this.#view, text);
    this.#view.scrollDOM.scrollTo(0, 0);
  }
}
