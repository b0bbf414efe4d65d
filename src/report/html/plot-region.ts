import type { Pair, Region, RunView } from "./views.js";

/** Width over height of the picture. */
const ASPECT = 1.05;
const MARGIN = 0.3;
/** Farther out, the width of a region could overflow. */
const HORIZON = 1e100;

export interface Box {
  readonly start: ArrayLike<number>;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

function extent(values: readonly number[]): Pair {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The start and the answers. The far end of an unbounded run would leave nothing else to see. */
function landmarks({ start }: Box, runs: readonly RunView[]): Pair[] {
  const answers = runs.flatMap(({ ending }) => (ending?.point && ending.status !== "unbounded" ? [ending.point] : []));
  return [[start[0], start[1]] as const, ...answers].filter((point) => point.every((x) => Math.abs(x) < HORIZON));
}

export function showsLandmarks({ x, y }: Region, box: Box, runs: readonly RunView[]): boolean {
  return landmarks(box, runs).every(([a, b]) => a >= x[0] && a <= x[1] && b >= y[0] && b <= y[1]);
}

/** What to show of the plane: the start, the answers, and the bounds and iterates that are not far from them. */
export function chooseRegion(box: Box, runs: readonly RunView[]): Region {
  const marks = landmarks(box, runs);
  if (marks.length === 0) marks.push([0, 0]);
  const iterates = runs.flatMap(({ frames }) => frames.flatMap(({ point }) => (point ? [point] : [])));
  const [x, y] = [0, 1].map((axis) => {
    const [low, high] = extent(marks.map((point) => point[axis]));
    const size = Math.max(high - low, 0.5 * Math.abs(low), 0.5 * Math.abs(high)) || 1;
    const within = (reach: number) => (value: number) => value >= low - reach * size && value <= high + reach * size;
    const bounds = [box.lower[axis], box.upper[axis]].filter(within(4));
    const near = iterates.map((point) => point[axis]).filter(within(0.6));
    const [from, to] = extent([low, high, ...near]);
    const width = Math.max(to - from, size);
    const [middle, half] = [(from + to) / 2, (0.5 + MARGIN) * width];
    // Beyond a bound there is nothing to see, so only a strip of it is shown.
    const strip = 0.12 * width;
    const [first, last] = extent([middle - half, middle + half, ...bounds.flatMap((at) => [at - strip, at + strip])]);
    const [left, right] = [
      Math.max(first, Math.min(from, box.lower[axis]) - strip),
      Math.min(last, Math.max(to, box.upper[axis]) + strip),
    ];
    return { middle: (left + right) / 2, width: right - left };
  });
  // Variables of like size get the same scale, so that a circle is round.
  const stretch = x.width / (ASPECT * y.width);
  if (stretch > 1 && stretch < 6) y.width *= stretch;
  if (stretch < 1 && stretch > 1 / 6) x.width /= stretch;
  const ends = ({ middle, width }: typeof x): Pair => [middle - width / 2, middle + width / 2];
  return { x: ends(x), y: ends(y) };
}
