import { html, replaceChildren } from "../../report/html/view/dom.js";
import { formatNumber } from "../../report/table.js";
import { EXAMPLES, type Example } from "../examples.js";
import type { Mistake } from "../messages.js";
import type { Task } from "../task.js";
import { button } from "./button.js";
import { Editor } from "./editor.js";

export interface Actions {
  edit(): void;
  solve(): void;
  stop(): void;
  share(): void;
  openExample(example: Example): void;
  openFiles(files: File[]): void;
  resetStart(): void;
}

const GRAMMAR = [
  ["var x, y >= 0 start 1", "variables"],
  ["var 0 <= t <= 1", "both bounds"],
  ["let r = hypot(x, y)", "a name for a formula"],
  ["minimize x^2 + exp(y)", "or maximize"],
  ["ring: 1 <= r <= 2", "a constraint; also >= and ="],
  ["y = a*exp(b*x)", "a fit, once a table is open"],
  ["start a = 1, b = -0.5", "a fit's first guesses"],
];

function grammar(): HTMLElement {
  const lines = GRAMMAR.flatMap(([code, meaning]) => [html("dt", {}, code), html("dd", {}, meaning)]);
  return html(
    "details",
    { class: "card grammar" },
    html("summary", {}, "How to write a model"),
    html("dl", {}, ...lines),
  );
}

/** The panel in which a task is stated. */
export class Controls {
  readonly editor: Editor;
  readonly element: HTMLElement;
  readonly help = grammar();
  private readonly examples = html(
    "select",
    { "aria-label": "Example" },
    html("option", { value: "", hidden: true }, "Examples…"),
    ...EXAMPLES.map(({ title }) => html("option", {}, title)),
  );
  private readonly file = html("p", { class: "file" });
  private readonly start = html("p", { class: "chosen-start" });
  private readonly mistake = html("p", { class: "message mistake", role: "alert" });
  private readonly notes = html("ul", { class: "notes" });
  private readonly link = html("input", { class: "address", readonly: true, "aria-label": "Link", hidden: true });
  private readonly status = html("span", { class: "status", role: "status" });
  private readonly solveButton: HTMLButtonElement;
  private readonly stopButton: HTMLButtonElement;

  constructor(private readonly actions: Actions) {
    this.editor = new Editor(actions.edit);
    this.solveButton = button("Solve", actions.solve, "primary");
    this.solveButton.title = "Ctrl-Enter";
    this.stopButton = button("Stop", actions.stop);
    this.stopButton.title = "Escape";
    this.examples.addEventListener("change", () => actions.openExample(EXAMPLES[this.examples.selectedIndex - 1]));
    const chooser = html("input", { type: "file", multiple: true, hidden: true });
    chooser.addEventListener("change", () => {
      if (chooser.files?.length) actions.openFiles(Array.from(chooser.files));
      chooser.value = ""; // So that choosing the same file again is a change.
    });
    this.element = html(
      "section",
      { class: "card statement", "aria-label": "The problem" },
      html(
        "div",
        { class: "bar" },
        this.examples,
        button("Open a file…", () => chooser.click()),
        chooser,
      ),
      this.file,
      this.editor.element,
      this.start,
      this.mistake,
      this.notes,
      html("div", { class: "bar" }, this.solveButton, this.stopButton, this.status, button("Share", actions.share)),
      this.link,
    );
  }

  open({ kind, text, fileName = "" }: Task): void {
    this.editor.open(text, kind === "sif");
    this.editor.element.hidden = kind === "nl";
    this.file.textContent = fileName;
    this.showNotes([]);
  }

  /** Shows what, beside the text, is about to be solved. */
  showTask({ text, start }: Task): void {
    this.examples.selectedIndex = 1 + EXAMPLES.findIndex(({ task }) => task.text === text);
    const words = start && `Starting from (${start.map((value) => formatNumber(value)).join(", ")}). `;
    replaceChildren(this.start, words, start && button("Use the model's start", this.actions.resetStart, "link"));
    this.link.hidden = true;
  }

  showNotes(notes: readonly string[]): void {
    replaceChildren(this.notes, ...notes.map((note) => html("li", {}, note)));
  }

  showMistake(mistake?: Mistake): void {
    this.mistake.textContent = mistake?.message ?? "";
    this.editor.mark(mistake);
  }

  showStatus(words: string, isBusy = !this.stopButton.disabled): void {
    this.status.textContent = words;
    if (!isBusy && document.activeElement === this.stopButton) this.solveButton.focus();
    this.stopButton.disabled = !isBusy;
  }

  showLink(address: string): void {
    this.link.hidden = false;
    this.link.value = address;
    this.link.select();
  }
}
