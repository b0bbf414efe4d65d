import { html } from "../../report/html/view/dom.js";

export function button(words: string, onPress: () => void, look?: "primary" | "link"): HTMLButtonElement {
  const element = html("button", { type: "button", class: look }, words);
  element.addEventListener("click", () => onPress());
  return element;
}
