import { Point } from "../../src/problem/point.js";
import type { Problem } from "../../src/problem/problem.js";
import { OBJECTIVE_MARGIN, VIOLATION_LIMIT } from "../score.js";

/** The objective, to be minimized, and the constraints at a point. */
export interface Values {
  readonly objective: number;
  readonly constraints: number[];
}

/** The evaluations that every solver calls. It counts distinct points, and notes the first that solves the problem. */
export class Referee {
  /** The number of the first evaluation that was feasible and no worse than the reference. */
  solvedAt = Infinity;
  /** The solver was stopped for its CPU time, so a failure proves nothing. */
  isCutOff = false;
  private readonly known = new Map<string, Values>();

  constructor(
    readonly problem: Problem,
    private readonly reference: number,
    readonly budget: number,
    /** In seconds. COBYQA and our methods heed it. */
    readonly cpuLimit = Infinity,
  ) {}

  get count(): number {
    return this.known.size;
  }

  /** Whether further evaluations could not change the score. */
  get isOver(): boolean {
    return this.solvedAt < Infinity || this.count >= this.budget;
  }

  evaluate(x: ArrayLike<number>): Values {
    const point = new Point(this.problem, Float64Array.from(x));
    const key = point.x.join();
    let values = this.known.get(key);
    if (values) return values;
    values = { objective: (this.problem.maximize ? -1 : 1) * point.objective, constraints: [...point.constraints] };
    const wasOver = this.isOver;
    this.known.set(key, values);
    if (!wasOver && this.isSolution(point)) this.solvedAt = this.count;
    return values;
  }

  isSolution({ x, objective, largestViolation }: Point): boolean {
    const { lower, upper, maximize } = this.problem;
    const isInside = x.every((value, j) => Math.max(lower[j] - value, value - upper[j]) <= VIOLATION_LIMIT);
    const excess = (maximize ? -1 : 1) * (objective - this.reference);
    return (
      isInside &&
      largestViolation <= VIOLATION_LIMIT &&
      excess <= OBJECTIVE_MARGIN * Math.max(1, Math.abs(this.reference))
    );
  }
}
