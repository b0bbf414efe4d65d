import type { Pair } from "../views.js";
import { type Child, replaceChildren, svg } from "./dom.js";
import { isDrawable, type Scale, tickLabel } from "./scale.js";

export interface Axis {
  readonly scale: Scale;
  readonly label: string;
  /** Ticks to show in place of the scale's own. */
  ticks?(count: number): number[];
}

const MARGIN = { top: 6, right: 6, bottom: 38 };
const CHARACTER_WIDTH = 6.6;
/** In widths of the plot. A line to a farther point keeps its direction only roughly, but can still be drawn. */
const FARTHEST = 1000;

/** Two axes in an SVG element, measured in pixels so that text keeps its size on a phone. */
export class Plane {
  readonly width: number;
  readonly height: number;
  private readonly left: number;
  private readonly yTicks: number[];

  constructor(
    private readonly target: SVGSVGElement,
    private readonly x: Axis,
    private readonly y: Axis,
  ) {
    this.height = Math.max(1, target.clientHeight - MARGIN.top - MARGIN.bottom);
    this.yTicks = ticksOf(y, this.height / 58);
    this.left = 28 + CHARACTER_WIDTH * Math.max(3, ...this.yTicks.map((tick) => tickLabel(tick).length));
    this.width = Math.max(1, target.clientWidth - this.left - MARGIN.right);
  }

  /** Pixels from the top left corner of the plot. `overshoot` is how far outside it they may lie, in its widths. */
  place([x, y]: Pair, overshoot = FARTHEST): Pair {
    const limited = (share: number): number => Math.max(-overshoot, Math.min(1 + overshoot, share));
    return [this.width * limited(this.x.scale.shareOf(x)), this.height * (1 - limited(this.y.scale.shareOf(y)))];
  }

  /** The point under the pointer, if that is within the plot. */
  pointAt({ clientX, clientY }: MouseEvent): Pair | undefined {
    const { left, top } = this.target.getBoundingClientRect();
    const shares = [(clientX - left - this.left) / this.width, 1 - (clientY - top - MARGIN.top) / this.height];
    if (shares.some((share) => share < 0 || share > 1)) return undefined;
    return [this.x.scale.valueAt(shares[0]), this.y.scale.valueAt(shares[1])];
  }

  /** A line through the points, broken where one is undefined. */
  line(points: readonly Pair[], name: string): SVGElement {
    const isPoint = (point?: Pair): boolean => point?.every(isDrawable) ?? false;
    const steps = points.map((point, k) =>
      isPoint(point) ? (isPoint(points[k - 1]) ? "L" : "M") + this.place(point) : "",
    );
    return svg("path", { class: name, d: steps.join("") });
  }

  /** A dot at each point. They are the round ends of strokes of no length, so that thousands are one element. */
  dots(points: readonly Pair[], name: string): SVGElement {
    const steps = points.filter((point) => point.every(isDrawable)).map((point) => `M${this.place(point)}h0`);
    return svg("path", { class: `dots ${name}`, d: steps.join("") });
  }

  /** Replaces the picture. The contents are cut off at the axes. */
  draw(...contents: Child[]): void {
    const { width, height, left, x, y } = this;
    const across = ticksOf(x, width / 85).map((tick) => [tick, width * x.scale.shareOf(tick)]);
    const up = this.yTicks.map((tick) => [tick, height * (1 - y.scale.shareOf(tick))]);
    const grid =
      across.map(([, at]) => `M${at},0V${height}`).join("") + up.map(([, at]) => `M0,${at}H${width}`).join("");
    replaceChildren(
      this.target,
      svg(
        "g",
        { transform: `translate(${left},${MARGIN.top})` },
        svg("path", { class: "grid", d: grid }),
        svg("svg", { width, height }, ...contents),
        svg("rect", { class: "frame", width, height }),
        ...across.map(([tick, at]) => text(tickLabel(tick), [at, height + 15], "tick middle")),
        ...up.map(([tick, at]) => text(tickLabel(tick), [-6, at + 4], "tick end")),
        text(x.label, [width / 2, height + 33], "axis middle"),
        svg(
          "g",
          { transform: `translate(${13 - left},${height / 2}) rotate(-90)` },
          text(y.label, [0, 0], "axis middle"),
        ),
      ),
    );
  }
}

function ticksOf(axis: Axis, count: number): number[] {
  return (axis.ticks ?? axis.scale.ticks)(Math.max(2, Math.round(count)));
}

export function text(content: string, [x, y]: Pair, name: string): SVGElement {
  return svg("text", { x, y, class: name }, content);
}

export function circle([cx, cy]: Pair, r: number, name: string): SVGElement {
  return svg("circle", { cx, cy, r, class: name });
}

export function cross([x, y]: Pair, reach: number, name: string): SVGElement {
  const side = 2 * reach;
  return svg("path", { class: name, d: `M${x - reach},${y - reach}l${side},${side}m0,${-side}l${-side},${side}` });
}

/** Diagonal lines, for `fill: url(#id)`. */
export function hatching(id: string): SVGElement {
  const attributes = { id, width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  return svg("pattern", attributes, svg("rect", { width: 7, height: 7 }), svg("path", { d: "M3.5,0V7" }));
}
