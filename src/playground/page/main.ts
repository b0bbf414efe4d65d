// The script of the playground's page.
import { html, svg } from "../../report/html/view/dom.js";
import { Playground } from "./playground.js";
import { WorkerPool } from "./worker-pool.js";

// The page holds its worker's script, so that it is one file and also works when opened from a disk.
const script = JSON.parse(document.getElementById("worker")?.textContent ?? "");
const scriptAddress = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
const playground = new Playground(new WorkerPool(() => new Worker(scriptAddress)));

const logo = svg(
  "svg",
  { viewBox: "0 0 28 28", "aria-hidden": "true" },
  svg("rect", { width: 28, height: 28, rx: 7 }),
  svg("path", { d: "M7 6V12H14V18H22" }),
  svg("circle", { cx: 8, cy: 20.5, r: 2.6 }),
);
const tagline = html("p", {}, "Nonlinear optimization, solved in this tab. Nothing you type or open leaves it.");
document.body.append(
  html("header", {}, logo, html("h1", {}, "Tamis ", html("span", {}, "playground")), tagline),
  playground.element,
);

addEventListener("hashchange", () => playground.openAddress());
addEventListener("keydown", (event) => {
  if (event.key === "Escape") playground.stop();
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  playground.solve();
});

for (const type of ["dragover", "dragleave", "drop"] as const) {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") playground.openFiles(Array.from(event.dataTransfer.files));
  };
  // Ahead of the editor, which would paste a dropped file's text.
  addEventListener(type, onDrag, { capture: true });
}

playground.openAddress();
