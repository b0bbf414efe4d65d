// Tamis and other JavaScript libraries behind one interface. None is given derivatives: a peer that needs them gets
// central differences. The peers' tolerances are tightened and their limits raised, so that neither decides the result.
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { fit, minimize } from "../src/index.js";
import { type Dataset, isCertified } from "./nist.js";
import type { SmallProblem } from "./small-problems.js";

export interface Answer {
  readonly x: number[];
  /** Of the objective, or passes over the data. */
  readonly evaluations: number;
  /** Only Tamis is held to its status as well as its point. */
  readonly isDisowned?: boolean;
}

export interface Library {
  readonly name: string;
  accepts(problem: SmallProblem): boolean;
  solve(problem: SmallProblem): Answer;
}

type WithGradient = (x: ArrayLike<number>, gradient?: number[] | null) => number;

interface Nlopt {
  readonly ready: Promise<void>;
  readonly Algorithm: Record<string, unknown>;
  readonly GC: { flush(): void };
  readonly Optimize: new (
    algorithm: unknown,
    size: number,
  ) => Record<
    "setMinObjective" | "addInequalityConstraint" | "addEqualityConstraint",
    (fn: WithGradient, tolerance: number) => void
  > &
    Record<"setLowerBounds" | "setUpperBounds", (bounds: number[]) => void> & {
      setMaxeval(count: number): void;
      optimize(start: number[]): { x: number[] };
    };
}

type Fmin = Record<
  "nelderMead" | "conjugateGradient",
  (fn: WithGradient, start: number[], options: object) => { x: number[] }
>;

const MOST_ITERATIONS = 10_000;
/** What peers get where the objective is undefined, since COBYLA never returns from a NaN. */
const HUGE = 1e50;

function withGradient(fn: (x: number[]) => number, start: readonly number[]): WithGradient {
  return (point, gradient) => {
    const x = Array.from(point);
    for (let j = 0; gradient && j < x.length; j++) {
      const step = 6e-6 * Math.max(Math.abs(x[j]), Math.min(1, Math.abs(start[j]) || 1));
      gradient[j] = (fn(x.with(j, x[j] + step)) - fn(x.with(j, x[j] - step))) / (2 * step);
    }
    return fn(x);
  };
}

/** Runs a peer on the objective, and counts the calls. */
function counting({ objective, start }: SmallProblem, run: (fn: WithGradient) => number[]): Answer {
  let evaluations = 0;
  const counted = (x: number[]): number => {
    evaluations++;
    const value = objective(x);
    return Number.isNaN(value) ? HUGE : Math.min(value, HUGE);
  };
  const x = run(withGradient(counted, start));
  return { x, evaluations };
}

function tamis(name: string, derivatives: "exact" | "differences"): Library {
  return {
    name,
    accepts: () => true,
    solve({ objective, start, lower, upper, inequalities = [], equalities = [], dataset }) {
      const constraints = [
        ...inequalities.map((fn) => ({ fn, upper: 0 })),
        ...equalities.map((fn) => ({ fn, equals: 0 })),
      ];
      const { x, status, evaluations } = dataset
        ? fit(dataset.model, dataset.data, start, { derivatives })
        : minimize(objective, start, { lower, upper, constraints, derivatives });
      return { x, evaluations: evaluations.objective, isDisowned: status !== "optimal" };
    },
  };
}

function fromNlopt(nlopt: Nlopt, name: string, algorithm: string): Library {
  return {
    name,
    accepts: () => true,
    solve: (problem) =>
      counting(problem, (objective) => {
        const { start, lower, upper, inequalities = [], equalities = [] } = problem;
        const solver = new nlopt.Optimize(nlopt.Algorithm[algorithm], start.length);
        solver.setMinObjective(objective, 1e-10);
        solver.setMaxeval(MOST_ITERATIONS);
        if (lower) solver.setLowerBounds(lower);
        if (upper) solver.setUpperBounds(upper);
        for (const fn of inequalities) solver.addInequalityConstraint(withGradient(fn, start), 1e-8);
        for (const fn of equalities) solver.addEqualityConstraint(withGradient(fn, start), 1e-8);
        const { x } = solver.optimize(start);
        nlopt.GC.flush();
        return x;
      }),
  };
}

function fromFmin(fmin: Fmin, method: keyof Fmin): Library {
  // An iteration of conjugate gradients takes up to a hundred gradients.
  const options = {
    maxIterations: method === "nelderMead" ? MOST_ITERATIONS : MOST_ITERATIONS / 10,
    minErrorDelta: 1e-10,
  };
  return {
    name: `fmin ${method}`,
    accepts: ({ lower, upper, inequalities, equalities }) => !(lower ?? upper ?? inequalities ?? equalities),
    solve: (problem) => counting(problem, (objective) => fmin[method](objective, [...problem.start], options).x),
  };
}

/** It has no test of convergence, so it gets the fewest iterations of these that reach the optimum. */
const ITERATION_COUNTS = [10, 20, 50, 100, 200, 500, 1000, 5000];

function mlLevenbergMarquardt(): Library {
  const enough = new Map<SmallProblem, number>();
  const run = ({ dataset, start }: SmallProblem, maxIterations: number): Answer => {
    const { model, data } = dataset as Dataset;
    let calls = 0;
    const curve =
      (parameters: number[]) =>
      (t: number): number => {
        calls++;
        return model(t, parameters);
      };
    const { parameterValues } = levenbergMarquardt({ x: data.x as number[], y: data.y }, curve, {
      initialValues: start,
      centralDifference: true,
      gradientDifference: start.map((value) => 1e-6 * Math.abs(value)),
      errorTolerance: 0,
      maxIterations,
    });
    return { x: parameterValues, evaluations: Math.round(calls / data.y.length) };
  };
  return {
    name: "ml-levenberg-marquardt",
    accepts: ({ dataset }) => typeof dataset?.data.x[0] === "number",
    solve(problem) {
      const isEnough = (count: number): boolean =>
        isCertified(problem.objective(run(problem, count).x), problem.dataset as Dataset);
      const count = enough.get(problem) ?? ITERATION_COUNTS.find(isEnough) ?? 1;
      enough.set(problem, count);
      return run(problem, count);
    },
  };
}

export async function loadLibraries(): Promise<Library[]> {
  // Neither has types, and only fmin's sources can be imported.
  const load = (name: string): Promise<unknown> => import(name);
  const { default: nlopt } = (await load("nlopt-js")) as { default: Nlopt };
  const fmin = (await load("fmin/index.js")) as Fmin;
  await nlopt.ready;
  // The shrink step of fmin's Nelder-Mead assigns to an undeclared i, which throws unless there is such a global.
  Object.assign(globalThis, { i: 0 });
  return [
    tamis("Tamis, traced", "exact"),
    tamis("Tamis, closures", "differences"),
    fromNlopt(nlopt, "nlopt-js SLSQP", "LD_SLSQP"),
    fromNlopt(nlopt, "nlopt-js COBYLA", "LN_COBYLA"),
    mlLevenbergMarquardt(),
    fromFmin(fmin, "nelderMead"),
    fromFmin(fmin, "conjugateGradient"),
  ];
}
