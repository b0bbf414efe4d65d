import { contours } from "d3-contour";
import { nameOfConstraint, nameOfVariable, type Problem } from "../../problem/problem.js";
import { LANDSCAPE_SIDE, type Landscape, type Pair, type Region } from "./views.js";

/** Samples along each side. The outer two lie beyond the picture, where outlines close unseen. */
const GRID = 124;
const OVERHANG = 2;
const LEVELS = 15;
/** Constraints that get an outline and a label of their own. The other inequalities share one outline. */
const MOST_OUTLINES = 12;
/** Stands for an infinite value, between which and a finite one no crossing could be interpolated. */
const HUGE = 1e150;

/** The place of a grid coordinate, in which sample k lies at k + ½, as a share of the picture's side. */
const shareOf = (coordinate: number): number => (coordinate - OVERHANG) / (GRID - 2 * OVERHANG);

/** Draws the objective's contours and the feasible region of a problem in two variables. */
export function surveyLandscape(problem: Problem, region: Region): Landscape {
  const { constraintLower: lower, constraintUpper: upper } = problem;
  const { merit, rows, otherExcess } = sampleGrid(problem, region);
  const excluded = [...boundStrips(problem, region), pathOf(ringsAbove(otherExcess, 0))];
  const curves: string[] = [];
  const labels: { text: string; at: Pair }[] = [];
  for (const [i, values] of rows.entries()) {
    const isEquality = lower[i] === upper[i];
    const sides = [
      Number.isFinite(upper[i]) ? values.map((value) => value - upper[i]) : undefined,
      Number.isFinite(lower[i]) && !isEquality ? values.map((value) => lower[i] - value) : undefined,
    ].map((excess) => (excess ? ringsAbove(excess, Number.MIN_VALUE) : []));
    (isEquality ? curves : excluded).push(...sides.map(pathOf));
    const at = labelPlace(sides.flat(2), labels);
    if (at) labels.push({ text: nameOfConstraint(problem, i).slice(0, 24), at });
  }
  return {
    region,
    names: [nameOfVariable(problem, 0), nameOfVariable(problem, 1)],
    levels: levelsOf(merit).map((level) => pathOf(ringsAbove(merit, level))),
    excluded: excluded.filter(Boolean),
    curves: curves.filter(Boolean),
    labels,
  };
}

function sampleGrid(problem: Problem, { x, y }: Region): { merit: number[]; rows: number[][]; otherExcess: number[] } {
  const { functions, maximize, constraintLower: lower, constraintUpper: upper } = problem;
  const point = new Float64Array(2);
  const values = new Float64Array(lower.length);
  const merit: number[] = [];
  const otherExcess: number[] = [];
  const rows = Array.from({ length: Math.min(lower.length, MOST_OUTLINES) }, (): number[] => []);
  for (let cell = 0; cell < GRID * GRID; cell++) {
    point[0] = x[0] + (x[1] - x[0]) * shareOf((cell % GRID) + 0.5);
    point[1] = y[1] - (y[1] - y[0]) * shareOf(Math.floor(cell / GRID) + 0.5);
    const objective = functions.objective(point);
    functions.constraints(point, values);
    let excess = Number.isFinite(objective) ? -HUGE : HUGE;
    for (let i = 0; i < values.length; i++) {
      if (i < rows.length) rows[i].push(values[i]);
      if (!Number.isFinite(values[i])) excess = HUGE;
      else if (i >= rows.length && lower[i] < upper[i]) {
        excess = Math.max(excess, lower[i] - values[i], values[i] - upper[i]);
      }
    }
    merit.push(maximize ? objective : -objective);
    otherExcess.push(excess);
  }
  return { merit, rows, otherExcess };
}

/** Quantiles, so that every band shows however steep the objective is. They crowd towards the best values. */
function levelsOf(merit: readonly number[]): number[] {
  const sorted = Float64Array.from(merit.filter(Number.isFinite)).sort();
  const quantile = (k: number): number => sorted[Math.floor(sorted.length * (1 - (1 - k / (LEVELS + 1)) ** 1.8))];
  return [...new Set(Array.from({ length: LEVELS }, (_, k) => quantile(k + 1)))].filter((level) => level > sorted[0]);
}

/** The closed outlines of where the values reach the level, in the picture's coordinates. */
function ringsAbove(values: readonly number[], level: number): Pair[][] {
  const finite = values.map((value) => (Number.isNaN(value) ? -HUGE : Math.max(-HUGE, Math.min(HUGE, value))));
  const place = (coordinate: number): number => Math.round(10 * LANDSCAPE_SIDE * shareOf(coordinate)) / 10;
  const { coordinates } = contours().size([GRID, GRID]).contour(finite, level);
  const isBeyond = (coordinate: number): boolean => coordinate <= 0 || coordinate >= GRID;
  return coordinates.flat().map((ring) =>
    ring
      // Of a straight run along the grid's edge only the ends are needed.
      .filter((point, k) => !point.some((at, j) => isBeyond(at) && ring[k - 1]?.[j] === at && ring[k + 1]?.[j] === at))
      .map(([a, b]): Pair => [place(a), place(b)]),
  );
}

function pathOf(rings: readonly (readonly Pair[])[]): string {
  return rings.map((ring) => `M${ring.join(" ")}Z`).join("");
}

function boundStrips({ lower, upper }: Problem, { x, y }: Region): string[] {
  const [near, far] = [-0.1 * LANDSCAPE_SIDE, 1.1 * LANDSCAPE_SIDE];
  const place = (value: number, from: number, to: number): number =>
    Math.max(near, Math.min(far, (LANDSCAPE_SIDE * (value - from)) / (to - from)));
  const [left, right] = [place(lower[0], ...x), place(upper[0], ...x)];
  const [top, bottom] = [place(upper[1], y[1], y[0]), place(lower[1], y[1], y[0])];
  if (left === near && top === near && right === far && bottom === far) return [];
  return [`M${near},${near}H${far}V${far}H${near}ZM${left},${top}H${right}V${bottom}H${left}Z`];
}

/** A point of the outline well inside the picture, and as far as can be from its middle and from other labels. */
function labelPlace(outline: readonly Pair[], labels: readonly { at: Pair }[]): Pair | undefined {
  const middle = LANDSCAPE_SIDE / 2;
  const others: Pair[] = [[middle, middle], ...labels.map(({ at }) => at)];
  const room = ([a, b]: Pair): number => Math.min(...others.map(([c, d]) => Math.hypot(a - c, b - d)));
  return outline
    .filter((point) => point.every((coordinate) => Math.abs(coordinate - middle) < 0.8 * middle))
    .reduce<Pair | undefined>((best, point) => (best && room(best) >= room(point) ? best : point), undefined);
}
