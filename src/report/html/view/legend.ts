import { html } from "./dom.js";

/** A key to a picture. Each entry is the class of its mark and the words for it. */
export function legend(...entries: (readonly [mark: string, words: string] | false)[]): HTMLElement {
  const items = entries.map((entry) => entry && html("li", {}, html("i", { class: `key-${entry[0]}` }), entry[1]));
  return html("ul", { class: "legend" }, ...items);
}
