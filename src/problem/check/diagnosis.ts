import { normInfinity } from "../../linalg/vector.js";
import type { Point } from "../point.js";
import { nameOfConstraint, nameOfVariable } from "../problem.js";
import type { Culprit, Status } from "../result.js";
import { isFeasibleToRounding, type Verdict } from "./final-check.js";
import type { Tolerances } from "./stopping-test.js";

export interface Diagnosis {
  readonly message: string;
  readonly culprits: Culprit[];
}

const SUMMARY: Record<Status, string> = {
  optimal: "Found a point that meets the optimality conditions.",
  acceptable: "Found a feasible, nearly stationary point, and could not improve on it.",
  infeasible: "No feasible point was found: the violation is at a local minimum.",
  unbounded: "The objective passed objectiveLimit or improves along an endless ray, so it is taken to be unbounded.",
  stalled: "No more progress could be made, and the point could not be shown to be optimal.",
  "iteration-limit": "Stopped at the iteration limit.",
  "evaluation-limit": "Stopped at the evaluation limit.",
  "time-limit": "Stopped at the time limit.",
  aborted: "Stopped on request.",
  "evaluation-error": "The functions could not be evaluated.",
};

const MOST_CULPRITS = 100;
const MOST_NAMED = 5;
/** A point this many times further out than the start has run away. */
const RUNAWAY = 1e9;

/** Puts a verdict into words, and names what is to blame for a failure. */
export function diagnose(verdict: Verdict, tolerances: Tolerances): Diagnosis {
  const { status, point } = verdict;
  const { feasibilityTolerance } = tolerances;
  const listing = (label: string, culprits: Culprit[], say: (culprit: Culprit) => string): Diagnosis => {
    const more = culprits.length > MOST_NAMED ? ` and ${culprits.length - MOST_NAMED} more` : "";
    const list = culprits.length > 0 ? ` ${label}: ${culprits.slice(0, MOST_NAMED).map(say).join(", ")}${more}.` : "";
    return { message: SUMMARY[status] + list, culprits: culprits.slice(0, MOST_CULPRITS) };
  };
  const brief = (value: number): number => Number(value.toPrecision(3));

  const listViolated = (): Diagnosis =>
    listing("Violated", violated(point, feasibilityTolerance), ({ name, amount, kind }) =>
      kind === "variable"
        ? `the bounds of ${name} by ${brief(amount)}`
        : amount > 0
          ? `${name} by ${brief(amount)}`
          : name,
    );
  const listRunaways = (): Diagnosis =>
    listing("Running away", runaways(point), ({ name, amount }) => `${name} = ${brief(amount).toExponential()}`);
  const advised = ({ message, culprits }: Diagnosis, advice: string): Diagnosis => ({
    message: `${message} ${advice}`,
    culprits,
  });

  if (status === "infeasible") return listViolated();
  if (status === "unbounded") return listRunaways();
  if (status === "stalled" && verdict.violation > feasibilityTolerance) {
    return isFeasibleToRounding(point, tolerances)
      ? advised(listViolated(), "That is within rounding of such large terms: divide the function by its size.")
      : listViolated();
  }
  if (status === "stalled" && normInfinity(point.x) > RUNAWAY * Math.max(1, normInfinity(point.problem.start))) {
    return advised(listRunaways(), "The problem may be unbounded.");
  }
  if (status === "stalled" && verdict.stationarity > tolerances.tolerance) {
    const advice = "A kink, noise or the edge of a function's domain can cause this, even at a minimum.";
    return {
      message: `${SUMMARY.stalled} It is feasible, with stationarity ${brief(verdict.stationarity)}. ${advice}`,
      culprits: [],
    };
  }
  if (status !== "evaluation-error") return { message: SUMMARY[status], culprits: [] };
  return listing("Undefined", undefinedFunctions(point), ({ name, index, amount }) => {
    const cause = point.problem.functions.explain?.(point.x, index);
    return `${name} (${cause ?? (Number.isFinite(amount) ? "its derivative is not finite" : `its value is ${amount}`)})`;
  });
}

function violated({ problem, x, constraints, excess }: Point, tolerance: number): Culprit[] {
  const culprits: Culprit[] = [];
  for (let index = 0; index < constraints.length; index++) {
    const amount = Math.max(
      problem.constraintLower[index] - constraints[index],
      constraints[index] - problem.constraintUpper[index],
      Math.abs(excess[index]),
    );
    if (amount > tolerance)
      culprits.push({ kind: "constraint", index, name: nameOfConstraint(problem, index), amount });
  }
  for (let index = 0; index < x.length; index++) {
    const amount = Math.max(problem.lower[index] - x[index], x[index] - problem.upper[index]);
    if (amount > 0) culprits.push({ kind: "variable", index, name: nameOfVariable(problem, index), amount });
  }
  return culprits.sort((a, b) => b.amount - a.amount);
}

function runaways({ problem, x }: Point): Culprit[] {
  const threshold = Math.min(normInfinity(x), Math.sqrt(normInfinity(x)));
  const culprits: Culprit[] = [];
  x.forEach((amount, index) => {
    if (Math.abs(amount) >= threshold)
      culprits.push({ kind: "variable", index, name: nameOfVariable(problem, index), amount });
  });
  return culprits.sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
}

function undefinedFunctions(point: Point): Culprit[] {
  const culprits: Culprit[] = [];
  const isBroken = (value: number, slopes: Float64Array): boolean => !Number.isFinite(value + normInfinity(slopes));
  if (isBroken(point.objective, point.gradient)) {
    culprits.push({ kind: "objective", index: -1, name: "the objective", amount: point.objective });
  }
  const { rowStart, values } = point.jacobian;
  point.constraints.forEach((amount, index) => {
    if (isBroken(amount, values.subarray(rowStart[index], rowStart[index + 1]))) {
      culprits.push({ kind: "constraint", index, name: nameOfConstraint(point.problem, index), amount });
    }
  });
  return culprits;
}
