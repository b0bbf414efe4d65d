// Every element is made here, and strings only ever become text nodes, so no name in a user's file can become markup.

export type Child = Node | string | undefined | false;
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

function fill<Target extends Element>(target: Target, attributes: Attributes, children: readonly Child[]): Target {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) target.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) target.append(child);
  return target;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function replaceChildren(parent: Element, ...children: Child[]): void {
  parent.replaceChildren();
  fill(parent, {}, children);
}

/** A titled panel. */
export function card(name: string, title: Child, ...children: Child[]): HTMLElement {
  return html("section", { class: `card ${name}` }, html("h2", {}, title), ...children);
}

/** Calls back after the element's width changes, in the next frame, where a redraw may change its size again. */
export function watchWidth(element: Element, onChange: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth !== width) requestAnimationFrame(onChange);
    width = element.clientWidth;
  }).observe(element);
}

const COLOUR_COUNT = 8;
const DASHES = [[], [7, 4], [2, 4], [9, 3, 2, 3]];

/** The look of the run with this index. When the colours run out, they come round again with dashes. */
export function seriesLook(index: number): { colour: string; dash: number[]; style: string } {
  const colour = `var(--series-${index % COLOUR_COUNT})`;
  const dash = DASHES[Math.floor(index / COLOUR_COUNT) % DASHES.length];
  return { colour, dash, style: `--series:${colour};--dash:${dash.join(" ") || "none"}` };
}

export function swatch(index: number): SVGElement {
  const attributes = { class: "swatch", viewBox: "0 0 20 10", style: seriesLook(index).style, "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: "M1 5H19" }));
}
