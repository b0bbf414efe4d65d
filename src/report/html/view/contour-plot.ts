import { type Frame, LANDSCAPE_SIDE, type Landscape, type Pair, type RunView } from "../views.js";
import { card, html, replaceChildren, seriesLook, svg } from "./dom.js";
import { legend } from "./legend.js";
import { circle, hatching, Plane, text } from "./plane.js";
import { isDrawable, linearScale } from "./scale.js";

const ARROWS: Readonly<Record<string, Pair>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** How far an arrow key moves the start, as a share of the picture. */
const KEY_STEP = 0.04;

export interface Paths {
  readonly landscape: Landscape;
  readonly runs: readonly RunView[];
  readonly selected: number;
  readonly iteration: number;
}

/** The objective's contours, the feasible region and each method's path. */
export class ContourPlot {
  private readonly picture = svg("svg", { class: "picture", role: "img" });
  private readonly key = html("div");
  readonly element = card("contours", "Paths", this.picture, this.key);
  private plane?: Plane;
  private landscape?: Landscape;
  private ground?: SVGElement;
  private start?: Pair;

  /** With `onStart`, a click or an arrow key chooses a start. */
  constructor(onStart?: (start: Pair) => void) {
    const { picture } = this;
    picture.ariaLabel = "Contours of the objective, the feasible region and each method's path";
    if (!onStart) return;
    picture.ariaLabel += ". The arrow keys move the start";
    picture.role = "application";
    picture.tabIndex = 0;
    this.element.querySelector("h2")?.append(html("span", { class: "readout" }, "click to start anywhere"));
    const choose = (point: Pair): void => {
      this.start = this.rounded(point);
      onStart(this.start);
    };
    picture.addEventListener("click", (event) => {
      const point = this.plane?.pointAt(event);
      if (point) choose(point);
    });
    picture.addEventListener("keydown", (event) => {
      const direction = ARROWS[event.key];
      if (!direction || !this.start || !this.landscape) return;
      event.preventDefault();
      const { x, y } = this.landscape.region;
      const [across, up] = [KEY_STEP * direction[0] * (x[1] - x[0]), KEY_STEP * direction[1] * (y[1] - y[0])];
      choose([this.start[0] + across, this.start[1] + up]);
    });
  }

  show({ landscape, runs, selected, iteration }: Paths): void {
    const { region, names, labels } = landscape;
    if (landscape !== this.landscape) this.setLandscape(landscape);
    const plane = new Plane(
      this.picture,
      { scale: linearScale(region.x), label: names[0] },
      { scale: linearScale(region.y), label: names[1] },
    );
    this.plane = plane;
    const [across, down] = [plane.width / LANDSCAPE_SIDE, plane.height / LANDSCAPE_SIDE];
    const start = runs[selected]?.frames[0]?.point;
    this.start = start ?? this.start;
    const order = [...runs.keys()].sort((a, b) => Number(a === selected) - Number(b === selected));
    const hatch = hatching("infeasible");
    hatch.setAttribute("patternTransform", `scale(${1 / across},${1 / down}) rotate(45)`);
    plane.draw(
      hatch,
      svg("g", { transform: `scale(${across},${down})` }, this.ground),
      ...labels.map(({ text: name, at }) => text(name, [at[0] * across, at[1] * down + 4], "note halo middle")),
      ...order.map((index) => pathOf(plane, runs[index], index, index === selected, iteration)),
      start?.every(isDrawable) && circle(plane.place(start), 6, "start"),
    );
  }

  private setLandscape(landscape: Landscape): void {
    const { levels, excluded, curves } = landscape;
    this.landscape = landscape;
    const shade = (k: number): string => `--depth:${Math.round((100 * (k + 1)) / levels.length)}%`;
    const paths = (outlines: readonly string[], name: string): SVGElement =>
      svg("g", { class: name }, ...outlines.map((d) => svg("path", { d })));
    this.ground = svg(
      "g",
      { class: "ground" },
      svg("rect", { class: "level", width: LANDSCAPE_SIDE, height: LANDSCAPE_SIDE, style: shade(-1) }),
      ...levels.map((d, k) => svg("path", { class: "level", d, style: shade(k) })),
      paths(excluded, "excluded"),
      paths(excluded, "wall"),
      paths(curves, "equality"),
    );
    replaceChildren(
      this.key,
      legend(
        ["start", "start"],
        levels.length > 0 && ["level", "better objective"],
        excluded.length > 0 && ["excluded", "infeasible"],
        curves.length > 0 && ["equality", "equality holds"],
      ),
    );
  }

  /** To about a pixel, so that the start reads well. */
  private rounded(point: Pair): Pair {
    const { x, y } = (this.landscape as Landscape).region;
    const round = (value: number, [low, high]: Pair): number => {
      const unit = 10 ** Math.floor(Math.log10((high - low) / 200));
      return Number((Math.round(value / unit) * unit).toPrecision(12));
    };
    return [round(point[0], x), round(point[1], y)];
  }
}

/** A new attempt starts afresh, and not with a step, so a gap comes before it. */
function routeOf(frames: readonly Frame[]): Pair[] {
  const gap: Pair = [Number.NaN, Number.NaN];
  return frames.flatMap(({ point = gap, attempt }, k) => (attempt === frames[k - 1]?.attempt ? [point] : [gap, point]));
}

function pathOf(plane: Plane, run: RunView, index: number, isSelected: boolean, iteration: number): SVGElement {
  const frames = run.frames.filter((frame) => frame.iteration <= iteration);
  const points = routeOf(frames);
  const answer = run.ending?.point;
  const head = (frames.length === run.frames.length && answer) || points.at(-1);
  return svg(
    "g",
    { class: isSelected ? "run selected" : "run", style: seriesLook(index).style },
    frames.length < run.frames.length && plane.line(routeOf(run.frames), "route ahead"),
    answer?.every(isDrawable) && circle(plane.place(answer), isSelected ? 9 : 6.5, "answer"),
    plane.line(points, "casing"),
    plane.line(points, "route"),
    plane.dots(points, "stops"),
    head?.every(isDrawable) && circle(plane.place(head), isSelected ? 6 : 5, "head"),
  );
}
