import type { Trial } from "../../globalization/filter/filter.js";
import type { MultidimensionalFilter } from "../../globalization/filter/multidimensional-filter.js";
import { powerFilter, powerFilterOptions } from "../../globalization/filter/multidimensional-options.js";
import { clamp, combine, dot, equal, norm2 } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import { definedPointNear } from "../../problem/start.js";
import {
  COUNT,
  FRACTION,
  numberOption,
  type OptionValues,
  POSITIVE,
  requireBelow,
} from "../../support/option-schema.js";
import type { Method, MethodContext, MethodRun } from "../method.js";
import { refusalOfObjective } from "./refusal.js";

const OPTIONS = {
  residualTolerance: numberOption(1e-6, POSITIVE, "ε: stop when ‖F‖ is this small, and the point is feasible."),
  coefficient: numberOption(1, POSITIVE, "σ₀: the first multiple of −F to try."),
  leastCoefficient: numberOption(1e-6, POSITIVE, "σ_min: the least that |σ| may be."),
  largestCoefficient: numberOption(1e6, POSITIVE, "σ_max: the most."),
  memory: numberOption(20, COUNT, "M: how many earlier values of f the line search looks back on."),
  memoryWeight: numberOption(0.85, { atLeast: 0, atMost: 1 }, "ε_k: the weight of the largest of them, (2)."),
  decreaseShare: numberOption(1e-4, FRACTION, "γ: the share of α²·f by which f must fall below that reference."),
  leastShrink: numberOption(0.1, FRACTION, "τ_min: the least factor on a step length after a rejection."),
  largestShrink: numberOption(0.5, FRACTION, "τ_max: the largest."),
  dwindlingPower: numberOption(1.5, { atLeast: 0 }, "p in φ(α) = αᵖ. With 0 the filter's envelope is fixed."),
  // Departure: the paper has no ceiling, so its empty filter accepts the first trial however bad that is.
  ceiling: numberOption(1000, POSITIVE, "The filter accepts no f above this multiple of the first."),
  ...powerFilterOptions(0.25, 0.75),
};
type Options = OptionValues<typeof OPTIONS>;

export const dwindlingSpectralResidual: Method<typeof OPTIONS> = {
  id: "dwindling-spectral-residual",
  summary: "Steps along the residual of a large square system, from values alone, with a dwindling filter",
  reference:
    "Arzani and Peyghami, A new dwindling nonmonotone filter method without gradient information for solving large-scale systems of equations (2017)",
  accepts: ["equalities"],
  scaling: "none",
  ignoresJacobian: true,
  options: OPTIONS,
  run,

  refusal(problem) {
    const [equations, variables] = [problem.constraintLower.length, problem.start.length];
    const shape = `needs as many equations as free variables, but there are ${equations} and ${variables}`;
    return refusalOfObjective(problem) ?? (equations === variables ? undefined : shape);
  },
};

/** One of the two rays x ± α·d, and its latest trial. */
interface Side {
  readonly sign: 1 | -1;
  length: number;
  point: Point;
  /** f = ½‖F‖², or NaN if it is undefined. */
  merit: number;
}

/** Algorithm 1. */
function* run({ problem, test, statistics }: MethodContext, options: Options): MethodRun {
  // Step 0. The context's start would ask for derivatives.
  requireBelow(options, "leastCoefficient", "largestCoefficient");
  requireBelow(options, "leastShrink", "largestShrink");
  const filter = powerFilter(problem.start.length, options); // (5)
  let point = definedPointNear(new Point(problem, problem.start), (candidate) => !Number.isNaN(meritOf(candidate)));
  let { coefficient } = options;
  const recent = [meritOf(point)];
  const ceiling = options.ceiling * recent[0];
  yield {
    point,
    details: { residual: norm2(point.excess), coefficient, length: undefined, test: undefined, filter: 0 },
  };

  // Step 1.
  for (let count = 0; norm2(point.excess) > options.residualTolerance || !test.isFeasible(point); count++) {
    // Step 3, with (1 + ψ_k)·R_k from (2) to (4).
    const largest = recent.reduce((a, b) => Math.max(a, b));
    const blend = options.memoryWeight * largest + (1 - options.memoryWeight) * recent[recent.length - 1];
    const reference = (1 + 1 / (1 + count) ** 2) * blend;
    const found = search(point, coefficient, { filter, reference, ceiling }, options);
    if (!found) return { reason: "stalled", point, note: "The line search failed in both directions." };
    const { side, trials } = found;

    // Step 2, for the next iteration.
    coefficient = spectralCoefficient(point, side.point, options);
    point = side.point;
    if (recent.push(side.merit) > options.memory + 1) recent.shift();
    statistics.largestFilter = filter.largestSize;
    const [residual, length] = [norm2(point.excess), side.sign * side.length];
    yield { point, trials, details: { residual, coefficient, length, test: found.test, filter: filter.size } };
  }
  return { reason: "converged", point };
}

interface Hurdles {
  readonly filter: MultidimensionalFilter;
  readonly reference: number;
  readonly ceiling: number;
}

/** Steps 3 and 4: both sides are offered to the filter, then to (8) and (9), and then both are shortened. */
function search(
  from: Point,
  coefficient: number,
  { filter, reference, ceiling }: Hurdles,
  options: Options,
): { side: Side; test: "filter" | "search"; trials: Trial[] } | undefined {
  const merit = meritOf(from);
  const sides = ([1, -1] as const).map((sign): Side => ({ sign, length: 1, point: from, merit }));
  const trials: Trial[] = [];
  for (;;) {
    // A side is evaluated only when a test needs it.
    const tried: Side[] = [];
    const passesSearch = (side: Side): boolean =>
      side.merit <= reference - options.decreaseShare * side.length ** 2 * merit;
    const log = (accepted?: Side): Trial[] => {
      for (const side of tried) {
        const reason = Number.isNaN(side.merit) ? "undefined" : filter.isFull ? "search" : "filter";
        trials.push({ violation: 0, objective: side.merit, rejection: side === accepted ? undefined : reason });
      }
      return trials;
    };
    for (const side of sides) {
      side.point = from.moved(from.excess, -side.sign * side.length * coefficient);
      if (equal(side.point.x, from.x)) continue;
      side.merit = meritOf(side.point);
      tried.push(side);
      if (filter.isFull && passesSearch(side)) break;
      if (filter.isFull || !(side.merit <= ceiling)) continue;
      const [profile, dwindling] = [filter.profileOf(side.point.excess), side.length ** options.dwindlingPower];
      if (!filter.accepts(profile, dwindling)) continue;
      filter.add(profile, dwindling);
      return { side, test: "filter", trials: log(side) };
    }
    if (tried.length === 0) return undefined;
    const passing = tried.find(passesSearch);
    log(passing);
    if (passing) return { side: passing, test: "search", trials };
    for (const side of tried) {
      // The minimizer of the parabola with slope −2f through both values.
      const factor = (side.length * merit) / (side.merit + (2 * side.length - 1) * merit);
      side.length *= clamp(factor || 0, options.leastShrink, options.largestShrink);
    }
  }
}

/** sᵀs/sᵀy with its sign, within the limits on its size. */
function spectralCoefficient(from: Point, to: Point, { leastCoefficient, largestCoefficient }: Options): number {
  const step = combine(to.x, -1, from.x);
  const spectral = dot(step, step) / dot(step, combine(to.excess, -1, from.excess));
  // Where F did not change along the step, the next one has unit length.
  const wanted = Number.isFinite(spectral) ? spectral : 1 / norm2(to.excess);
  return (wanted < 0 ? -1 : 1) * clamp(Math.abs(wanted), leastCoefficient, largestCoefficient);
}

function meritOf({ excess }: Point): number {
  const merit = dot(excess, excess) / 2;
  return merit < Infinity ? merit : Number.NaN;
}
