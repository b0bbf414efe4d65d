import { diagonalOf, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { equal, norm2, scaled } from "../../linalg/vector.js";
import { Interruption } from "../../problem/budget.js";
import type { Verdict } from "../../problem/check/final-check.js";
import type { Point } from "../../problem/point.js";

// Derivatives say little on a plateau, at an inflection, or about a variable whose natural size is far above its value.
// These probes ask the values. Each way ends at its first rise, so at a true minimum it costs one evaluation.

/** Multiples of a variable's size. None is 1, since 0 is where functions tend to be undefined. */
const LENGTHS = [0.1, 0.3, 0.9, 3, 10, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
/** Enough where the exact slope is 0, which says nothing of a larger scale. */
const SHORT_LENGTHS = LENGTHS.slice(0, 4);
const HUGE_SLOPE = 1e4;
const BISECTIONS = 6;
/** The fall in a merit of size 1 that is beyond what the tolerances leave. */
const CLEAR_GAIN = 1e-3;
/** A variable is flat if moving it by its size bends the objective by less than this. */
const FLAT = 1e-2;

type Merit = (point: Point) => number;

/** A direction along a variable, and the steps to try. */
interface Way {
  readonly side: number;
  readonly lengths: readonly number[];
}

const bothWays = (lengths: readonly number[]): Way[] => [1, -1].map((side) => ({ side, lengths }));
const sizeOf = (value: number): number => Math.max(1, Math.abs(value));

/** A feasible point with a clearly lower objective, along variables whose derivatives prove little. */
export function lowerPointFarOff(
  { point, multipliers }: Verdict,
  hessian: SymmetricMatrix | undefined,
  feasibilityTolerance: number,
): Float64Array | undefined {
  const { x, problem, gradient } = point;
  const isTied = variablesOfRows(
    point,
    (i) => Math.abs(multipliers.constraints[i]) > 1e-6 || problem.constraintLower[i] === problem.constraintUpper[i],
    (slope) => slope !== 0,
  );
  // Without second derivatives, the sign of flatness is that the variable has hardly moved.
  const firmness = hessian
    ? diagonalOf(hessian).map((curvature, j) => Math.abs(curvature) * sizeOf(x[j]) ** 2)
    : x.map((value, j) => Math.abs(value - problem.start[j]) / sizeOf(value) / 2);
  const flat = Array.from(x.keys())
    .filter((j) => firmness[j] < FLAT && !isTied[j] && Math.abs(multipliers.bounds[j]) <= 1e-6)
    .filter((j) => problem.lower[j] < problem.upper[j])
    .sort((a, b) => firmness[a] - firmness[b]);
  const waysOf = (j: number): Way[] => {
    // A differenced slope this small may have the wrong sign, or be lost in rounding.
    if (!hessian) return bothWays(LENGTHS);
    return gradient[j] === 0 ? bothWays(SHORT_LENGTHS) : [{ side: -Math.sign(gradient[j]), lengths: LENGTHS }];
  };
  return withinBudget(() => sweep(point, flat, waysOf, objectiveMerit(point, feasibilityTolerance), 3));
}

/** A clearly lower point between x and bounds that it has all but reached with a huge slope, as log x has near 0. */
export function lowerPointNearerBounds(
  { point, multipliers }: Verdict,
  feasibilityTolerance: number,
): Float64Array | undefined {
  const { lower, upper } = point.problem;
  const gaps = multipliers.bounds.map((slope, j) =>
    Math.abs(slope) > HUGE_SLOPE ? (slope > 0 ? lower[j] : upper[j]) - point.x[j] : 0,
  );
  return withinBudget(() => walk(point, gaps, [0.999], objectiveMerit(point, feasibilityTolerance))?.x);
}

function objectiveMerit({ objective }: Point, feasibilityTolerance: number): Merit {
  return (trial) => (trial.largestViolation <= feasibilityTolerance ? trial.objective / sizeOf(objective) : Infinity);
}

/** A point that is clearly less violated, where the slopes were too faint to lead there. */
export function lessViolatedPointFarOff({ point }: Verdict): Float64Array | undefined {
  const { x, excess, problem } = point;
  const isInvolved = variablesOfRows(
    point,
    (i) => excess[i] !== 0,
    () => true,
  );
  const involved = Array.from(x.keys()).filter((j) => isInvolved[j] && problem.lower[j] < problem.upper[j]);
  // The point is a minimum of one norm or the other, so a gain must show in both.
  const merit: Merit = (trial) => Math.max(trial.violation / point.violation, norm2(trial.excess) / norm2(excess));
  return withinBudget(() => {
    const downhill = point.lagrangianGradient(excess, 0).map((slope, j) => Math.sign(slope) * sizeOf(x[j]));
    return walk(point, downhill, LENGTHS, merit)?.x ?? sweep(point, involved, () => bothWays(LENGTHS), merit, 10);
  });
}

function variablesOfRows(
  { x, jacobian: { rows, rowStart, columnIndex, values } }: Point,
  isRowChosen: (row: number) => boolean,
  isEntryChosen: (slope: number) => boolean,
): Uint8Array {
  const isChosen = new Uint8Array(x.length);
  for (let i = 0; i < rows; i++) {
    if (!isRowChosen(i)) continue;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (isEntryChosen(values[k])) isChosen[columnIndex[k]] = 1;
  }
  return isChosen;
}

/** Walks along each variable in turn and keeps the gains, until `mostMisses` variables have brought none. */
function sweep(
  start: Point,
  variables: readonly number[],
  waysOf: (variable: number) => Way[],
  merit: Merit,
  mostMisses: number,
): Float64Array | undefined {
  let [point, misses] = [start, 0];
  for (const j of variables) {
    const axis = new Float64Array(point.x.length).fill(sizeOf(point.x[j]), j, j + 1);
    let found: Point | undefined;
    for (const { side, lengths } of waysOf(j)) found ??= walk(point, scaled(side, axis), lengths, merit);
    if (found) point = found;
    else if (++misses === mostMisses) break;
  }
  return point === start ? undefined : point.x;
}

/** The lowest point that ever longer steps reach before the merit rises, if it is clearly below the start. */
function walk(start: Point, direction: Float64Array, lengths: readonly number[], merit: Merit): Point | undefined {
  const target = merit(start) - CLEAR_GAIN;
  let [best, lowest, reached, wall] = [start, merit(start), 0, Infinity];
  const advance = (length: number): boolean => {
    const trial = start.moved(direction, length);
    if (equal(trial.x, best.x)) return false;
    const value = merit(trial);
    const isLevel = Number.isFinite(value) && value <= lowest + 1e-14 * Math.abs(lowest);
    if (isLevel) [best, lowest, reached] = [trial, value, length];
    else wall = length;
    return isLevel;
  };
  for (const length of lengths) if (!advance(length)) break;
  // The last step may have cleared a valley between the plateau and the wall.
  for (let k = 0; k < BISECTIONS && reached > 0 && wall < Infinity && lowest > target; k++)
    advance((reached + wall) / 2);
  return lowest <= target ? best : undefined;
}

/** A limit that ends a probe leaves the answer as it is. */
function withinBudget(probe: () => Float64Array | undefined): Float64Array | undefined {
  try {
    return probe();
  } catch (error) {
    if (error instanceof Interruption) return undefined;
    throw error;
  }
}
