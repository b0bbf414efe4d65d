import { html, replaceChildren, seriesLook } from "../../report/html/view/dom.js";
import type { MethodChoice } from "../messages.js";
import { button } from "./button.js";

/** A box to tick for each method that takes the problem. Several ticks make a race. */
export class MethodPicker {
  private readonly list = html("div", { class: "choices" });
  readonly element = html(
    "section",
    { class: "card methods", role: "group", "aria-label": "Methods to run" },
    html(
      "div",
      { class: "bar" },
      html("h2", {}, "Methods"),
      button("Race all", () => this.onChoose(this.offered.filter((id) => id !== "auto")), "link"),
      button("Only auto", () => this.onChoose(["auto"]), "link"),
    ),
    this.list,
  );
  private readonly boxes = new Map<string, HTMLInputElement>();
  private offered: string[] = [];
  private chosen: readonly string[] = [];

  constructor(private readonly onChoose: (methods: string[]) => void) {}

  show(methods: readonly MethodChoice[], chosen: readonly string[]): void {
    // The boxes are made once, or they would lose the keyboard's focus.
    if (this.boxes.size === 0) replaceChildren(this.list, ...methods.map((method) => this.choice(method)));
    this.offered = methods.filter(({ isSuitable }) => isSuitable).map(({ id }) => id);
    this.chosen = chosen;
    for (const [id, box] of this.boxes) {
      const label = box.parentElement as HTMLElement;
      box.checked = chosen.includes(id);
      label.hidden = !box.checked && !this.offered.includes(id);
      label.setAttribute("style", box.checked ? seriesLook(chosen.indexOf(id)).style : "");
    }
  }

  private choice({ id, summary }: MethodChoice): HTMLElement {
    const box = html("input", { type: "checkbox" });
    box.addEventListener("change", () => {
      const others = this.chosen.filter((other) => other !== id);
      this.chosen = box.checked ? [...others, id] : others;
      this.onChoose([...this.chosen]);
    });
    this.boxes.set(id, box);
    return html("label", { title: summary }, box, id);
  }
}
