import type { RunView } from "../views.js";
import { html, replaceChildren, swatch } from "./dom.js";
import { cells, FIGURE_HEADINGS, figures, table } from "./tables.js";

/** A row for each method. The one chosen here is the one that the other panels describe. */
export class RunTable {
  private readonly body = html("tbody");
  readonly element = html(
    "section",
    { class: "card runs" },
    table("Methods", ["method", ...FIGURE_HEADINGS], "ll", this.body),
  );
  private labels = "";

  constructor(private readonly onSelect: (index: number) => void) {}

  show(runs: readonly RunView[], selected: number): void {
    // The first cells stay in place while the figures change, or they would lose the keyboard's focus.
    const labels = JSON.stringify(runs.map(({ label }) => label));
    if (labels !== this.labels) replaceChildren(this.body, ...runs.map(({ label }, index) => this.row(label, index)));
    this.labels = labels;
    for (const [index, row] of Array.from(this.body.rows).entries()) {
      row.classList.toggle("selected", index === selected && runs.length > 1);
      (row.querySelector("input") as HTMLInputElement).checked = index === selected;
      while (row.cells.length > 1) row.deleteCell(1);
      row.append(...cells(figures(runs[index]), "l"));
    }
  }

  private row(label: string, index: number): HTMLElement {
    const choice = html("label", {}, html("input", { type: "radio", name: "run" }), swatch(index), label);
    const row = html("tr", {}, html("th", { scope: "row", class: "text" }, choice));
    // A radio button that the keyboard chooses is clicked too.
    row.addEventListener("click", () => this.onSelect(index));
    return row;
  }
}
