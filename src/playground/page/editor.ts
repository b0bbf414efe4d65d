import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { FUNCTIONS } from "../../modeling/formulas/functions.js";
import { KEYWORDS } from "../../modeling/formulas/text-model.js";
import { html } from "../../report/html/view/dom.js";
import type { Mistake } from "../messages.js";

const WORDS = new Set([...KEYWORDS, "to", "start"]);

const FORMULAS = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i)) return "number";
    if (stream.match(/^("[^"]*"|[\p{L}_][\p{L}\d_.]*)/u)) {
      const word = stream.current();
      if (WORDS.has(word.toLowerCase())) return "keyword";
      if (stream.peek() === ":") return "labelName";
      return FUNCTIONS.has(word) && stream.peek() === "(" ? "macroName" : null;
    }
    stream.next();
    return null;
  },
});

const CARDS = StreamLanguage.define({
  token(stream) {
    const first = stream.peek();
    stream.skipToEnd();
    return first === "*" ? "comment" : first === " " ? null : "keyword";
  },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)" },
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.number, color: "var(--good)" },
  { tag: tags.labelName, color: "var(--series-2)" },
  { tag: tags.macroName, color: "var(--series-5)" },
]);

export class Editor {
  readonly element = html("div", { class: "editor" });
  private readonly view = new EditorView({ parent: this.element });
  private readonly extensions: Extension;

  constructor(onEdit: () => void) {
    this.extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      syntaxHighlighting(COLOURS),
      // Ctrl-Enter is the page's key for solving. Tab is left unbound, so that it leaves the editor.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Model" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** SIF keeps to fixed columns, so its lines are not wrapped. */
  open(text: string, isSif: boolean): void {
    const language = isSif ? CARDS : [FORMULAS, EditorView.lineWrapping];
    this.view.setState(EditorState.create({ doc: text, extensions: [this.extensions, language] }));
  }

  /** Underlines the mistake, or clears the marks if there is none. */
  mark(mistake?: Mistake): void {
    const { state } = this.view;
    const within = (offset: number): number => Math.min(offset, state.doc.length);
    const { span, message = "" } = mistake ?? {};
    const marks = span ? [{ from: within(span.start), to: within(span.end), severity: "error" as const, message }] : [];
    this.view.dispatch(setDiagnostics(state, marks));
    if (span && !this.view.hasFocus) this.view.dispatch({ effects: EditorView.scrollIntoView(marks[0].from) });
  }
}
