import { escapeMarkup } from "../src/report/html/markup.js";
import type { Series } from "../src/report/performance-profile.js";
import { formatNumber } from "../src/report/table.js";

export interface Axis {
  readonly label: string;
  readonly isLogarithmic?: boolean;
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

const [WIDTH, HEIGHT] = [720, 400];
const PLOT = { left: 90, right: 700, top: 40, bottom: 345 };
/** Okabe and Ito's colours, which stay distinct to colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

interface Scale {
  place(value: number): number;
  readonly ticks: readonly number[];
}

function scaleFor(values: readonly number[], { isLogarithmic }: Axis, from: number, to: number): Scale {
  const warp = isLogarithmic ? Math.log10 : (value: number): number => value;
  const least = values.reduce((a, b) => Math.min(a, warp(b)), values.length > 0 ? Infinity : 0);
  const most = values.reduce((a, b) => Math.max(a, warp(b)), least);
  const span = most - least > 1e-9 * Math.abs(most) ? most - least : Math.max(1, Math.abs(most));
  const decade = 10 ** Math.floor(Math.log10(span / 6));
  const round = decade * ([1, 2, 5].find((factor) => span / (factor * decade) <= 7) ?? 10);
  const step = isLogarithmic ? Math.max(1, round) : round;
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step) - first);
  const ticks = Array.from({ length: count + 1 }, (_, k) => (first + k) * step);
  return {
    place: (value) => Math.round(10 * (from + ((to - from) * (warp(value) / step - first)) / count)) / 10,
    ticks: isLogarithmic ? ticks.map((power) => 10 ** power) : ticks,
  };
}

function text(x: number, y: number, anchor: string, content: string, attributes = ""): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${attributes}>${escapeMarkup(content)}</text>`;
}

/** A line chart as an SVG element. Points that an axis cannot show are left out. */
export function drawChart(chart: Chart): string {
  const fits = (value: number, axis: Axis): boolean =>
    Math.abs(value) < 1e300 && (!axis.isLogarithmic || value > 1e-300);
  const lines = chart.series.map(({ points }) => points.filter(([x, y]) => fits(x, chart.x) && fits(y, chart.y)));
  const { left, right, top, bottom } = PLOT;
  const across = scaleFor(
    lines.flat().map(([x]) => x),
    chart.x,
    left,
    right,
  );
  const up = scaleFor(
    lines.flat().map(([, y]) => y),
    chart.y,
    bottom,
    top,
  );
  const rule = (path: string): string => `<path d="${path}" stroke="#ddd"/>`;
  const middle = (top + bottom) / 2;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>${escapeMarkup(chart.title)}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(WIDTH / 2, 22, "middle", chart.title, ' font-weight="bold"'),
    text((left + right) / 2, HEIGHT - 14, "middle", chart.x.label),
    text(16, middle, "middle", chart.y.label, ` transform="rotate(-90 16 ${middle})"`),
    ...across.ticks.map(
      (tick) =>
        rule(`M${across.place(tick)} ${top}V${bottom}`) +
        text(across.place(tick), bottom + 18, "middle", formatNumber(tick)),
    ),
    ...up.ticks.map(
      (tick) =>
        rule(`M${left} ${up.place(tick)}H${right}`) + text(left - 6, up.place(tick) + 4, "end", formatNumber(tick)),
    ),
    ...lines.map((points, k) => {
      const colour = COLOURS[k % COLOURS.length];
      const corners = new Set(points.map(([x, y]) => `${across.place(x)},${up.place(y)}`));
      const line = `<polyline points="${[...corners].join(" ")}" fill="none" stroke="${colour}" stroke-width="2"/>`;
      const height = bottom - 18 * (lines.length - k) + 8;
      return lines.length > 1
        ? line + text(right - 10, height, "end", chart.series[k].name, ` fill="${colour}"`)
        : line;
    }),
    "</svg>\n",
  ].join("\n");
}
