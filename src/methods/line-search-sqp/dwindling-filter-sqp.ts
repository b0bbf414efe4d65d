import { dwindlingEnvelope } from "../../globalization/filter/dwindling-envelope.js";
import { Filter } from "../../globalization/filter/filter.js";
import { decreasesEnough } from "../../globalization/line-search/armijo.js";
import {
  backtracking,
  type Judgement,
  type Probe,
  withCorrection,
} from "../../globalization/line-search/point-search.js";
import { clamp, combine, dot, isNegligible, norm2, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { leastViolationModel, maxElasticStep, VIOLATION_NORMS } from "../../subproblems/sqp/elastic-step.js";
import { rowBoundsAt } from "../../subproblems/sqp/linearization.js";
import { valueOfRow, WorkingBasis } from "../../subproblems/sqp/working-basis.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";
import { convexCurvature } from "./paper-curvature.js";
import { type SqpIteration, SqpState } from "./sqp-state.js";

const OPTIONS = {
  violationMargin: numberOption(0.5, FRACTION, "γ_h: the share of h that a full step must remove,"),
  objectiveMargin: numberOption(0.5, FRACTION, "γ_f: or the multiple of h that it must gain."),
  dwindlingExponent: numberOption(1.5, { above: 1 }, "The margins of a step of length α are α to this power as wide."),
  armijoFactor: numberOption(0.25, FRACTION, "η_f: the share of the slope to attain. The paper's runs use 0.5."),
  backtrackingFactor: numberOption(0.5, FRACTION, "τ₁ = τ₂: what a rejected step is multiplied by."),
  radius: numberOption(1, POSITIVE, "σ_l: the first and least trust region of the LP."),
  largestRadius: numberOption(1e6, POSITIVE, "σ_r: the largest. The paper's runs use 1.5."),
  workingThreshold: numberOption(1e-6, POSITIVE, "ε₀: rows this close to the worst one form the working set."),
  correction: booleanOption(false, "Correct a rejected full step, as Algorithm 4.1 does."),
  correctionExponent: numberOption(2.5, { above: 2, below: 3 }, "τ: the correction aims ‖d‖ to this power inside."),
};
type Options = OptionValues<typeof OPTIONS>;

/** The working set's factors are dense. */
const MOST_VARIABLES = 1000;
const MOST_CONSTRAINTS = 5000;

export const dwindlingFilterSqp: Method<typeof OPTIONS> = {
  id: "dwindling-filter-sqp",
  summary: "Line-search SQP with a filter whose margins thin with the step, and no restoration",
  reference: "Gu and Zhu, A dwindling filter algorithm with a modified subproblem (2013)",
  accepts: ANY_PROBLEM,
  refusal: ({ start, constraintLower }) =>
    start.length > MOST_VARIABLES || constraintLower.length > MOST_CONSTRAINTS
      ? `is dense and takes at most ${MOST_VARIABLES} variables and ${MOST_CONSTRAINTS} constraints`
      : undefined,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** Algorithms 2.1 and 4.1. */
function run(context: MethodContext, options: Options): MethodRun {
  const filter = new Filter();
  let relaxation: number | undefined;
  let { radius } = options;
  let along: string | undefined;
  const state = new SqpState(context, {
    curvature: convexCurvature(context),
    columns: () => ({ along, relaxation, radius, filter: filter.entries.length }),
    filter: () => filter.entries,
    restart: () => filter.clear(),
    norm: VIOLATION_NORMS.max,
  });
  const ceiling = { violation: 1e4 * Math.max(1, state.point.largestViolation), objective: -Infinity }; // h̃
  const [solver, linearSolver] = [state.newSolver(), state.newSolver()];

  return state.run(function* (): SqpIteration {
    const { point, hessian } = state;
    const iterate = { violation: point.largestViolation, objective: point.objective };
    let shift = 0; // Ψ⁰
    if (iterate.violation > 0) {
      const least = maxElasticStep(linearSolver, leastViolationModel(point, radius)); // (2.5), (2.6)
      if (least.status !== "optimal") return state.failed();
      if (state.isInfeasible(least)) return state.infeasible(least.rowMultipliers);
      // The LP's own step may be the only one that meets its bound, so rounding needs some room.
      shift = least.violation + 1e-9 * Math.min(least.violation, iterate.violation - least.violation);
    }
    relaxation = shift;

    // (2.11). Repair: with all the rows. The working set alone is empty inside the feasible region.
    const { rowLower, rowUpper } = rowBoundsAt(point);
    const rowBounds = { rowLower: rowLower.map((end) => end - shift), rowUpper: rowUpper.map((end) => end + shift) };
    const step = solver.solve({ point, hessian, rowBounds });
    if (step.status !== "optimal") return state.failed();
    const { direction, rowMultipliers: multipliers } = step;
    if (state.isSolution(multipliers)) return state.converged(multipliers);

    const fullSlope = dot(point.gradient, direction);
    let slope = fullSlope;
    along = "d";
    function* probes(): Generator<Probe> {
      if (isNegligible(direction, point.x)) return;
      let basis: WorkingBasis | undefined;
      const working = (): WorkingBasis => {
        basis ??= new WorkingBasis(point, options.workingThreshold, context.checkpoint);
        return basis;
      };
      yield* withCorrection([{ point: point.moved(direction), length: 1 }], (rejected) =>
        options.correction ? corrected(rejected, direction, working(), options) : undefined,
      );
      // Repair: q points backwards, or is zero, unless d descends. The search then stays with d.
      const fallback = fullSlope < 0 ? tilted(point, direction, working()) : direction;
      slope = dot(point.gradient, fallback);
      if (fallback !== direction) along = "q";
      // Departure: q grows like ‖d‖⁴. Its points that are further away than the rejected x + d are not tried.
      const longest = norm2(direction) / norm2(fallback);
      for (const probe of backtracking(point, fallback, options.backtrackingFactor)) {
        if (probe.length < longest) yield probe;
      }
    }

    // (2.19)–(2.22). Repair: the full step too must pass the filter, which Lemma 3.5 needs.
    const judge = ({ point: to, length }: Probe): Judgement => {
      const trial = { violation: to.largestViolation, objective: to.objective };
      const envelope = dwindlingEnvelope(options, length);
      if (!filter.accepts(trial, envelope, ceiling)) return { ...trial, rejection: "filter" };
      if (-length * slope > iterate.violation) {
        const isLower = decreasesEnough(iterate.objective, trial.objective, options.armijoFactor * length * slope);
        return { ...trial, type: "f", rejection: isLower ? undefined : "Armijo" };
      }
      return { ...trial, type: "h", rejection: envelope(trial, iterate) ? undefined : "no progress" };
    };
    const search = state.search(probes(), { slope, multipliers }, judge);
    if (search.accepted?.type === "h" && iterate.violation > 0) filter.add(iterate); // (2.17)
    if (search.accepted && shift > 0) {
      // The paper gives no rule for σ, only its interval.
      const { violation, length } = search.accepted;
      const isFaithful = iterate.violation - violation > 0.5 * length * (iterate.violation - shift);
      radius = clamp(
        isFaithful ? 4 * radius : radius / 4,
        options.radius,
        Math.max(options.radius, options.largestRadius),
      );
    }
    return yield* state.advance(search, multipliers);
  });
}

/** q = ρ·(d + d̄) of step 4, which leans away from the working rows. An equality has no inside to lean to. */
function tilted({ gradient }: Point, direction: Float64Array, basis: WorkingBasis): Float64Array {
  const gain = -dot(gradient, direction); // ρ
  const outwards = basis.stepFor((row) => (row.isEquality ? 0 : 1)); // (A¹)⁻ᵀe, so that eᵀπ = −∇fᵀ·outwards
  // Departure: near a solution ρ tends to 0, and a q that shrank with it would crawl.
  return scaled(Math.max(1, gain), combine(direction, -gain / (1 + 2 * Math.abs(dot(gradient, outwards))), outwards));
}

/** x + d + d_soc of §4. Repair: g(x + d) is printed with a plus sign, and Lemma 4.2 needs the minus. */
function corrected(full: Point, direction: Float64Array, basis: WorkingBasis, options: Options): Point | undefined {
  const depth = norm2(direction) ** options.correctionExponent;
  const correction = basis.stepFor((row) => (row.isEquality ? 0 : -depth) - valueOfRow(row, full));
  const size = norm2(correction);
  return size > 0 && size <= norm2(direction) ? full.moved(correction) : undefined;
}
