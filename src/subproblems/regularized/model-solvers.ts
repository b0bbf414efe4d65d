import type { Operator } from "../../linalg/krylov/operator.js";
import { TamisError } from "../../support/errors.js";
import { choiceOption } from "../../support/option-schema.js";
import type { BallSolver } from "./ball-solver.js";
import { LanczosSolver } from "./lanczos-solver.js";
import type { ModelHessian } from "./model-hessian.js";
import { negativeCurvatureOf, solveSecular } from "./secular-equation.js";
import { ShiftedMatrix } from "./shifted-matrix.js";

export const SOLVER_KINDS = ["auto", "krylov", "factorization"] as const;
export type SolverKind = (typeof SOLVER_KINDS)[number];

/** Up to this order even a dense matrix is cheap to factor. */
const LARGEST_ALWAYS_FACTORED = 1000;
/** Beyond it, a factorization is tried once a step takes this many products… */
const SLOW_KRYLOV = 200;
/** …and kept if its factor has at most this many entries a row. */
const LARGEST_FILL = 500;
/** Above this order each factorization counts, and ‖s‖ need only be about right. */
const LARGEST_SOLVED_EXACTLY = 48;

/** Makes the solvers for a run's successive models, and decides between products and factorizations. */
export class ModelSolvers {
  private state: "krylov" | "undecided" | "slow" | "factorization";
  private shifted?: ShiftedMatrix;
  private lastShift = 0;

  constructor(
    kind: SolverKind,
    order: number,
    private readonly checkpoint: () => void,
    private readonly statistics: Record<string, number>,
  ) {
    this.state = kind !== "auto" ? kind : order <= LARGEST_ALWAYS_FACTORED ? "factorization" : "undecided";
  }

  ball(hessian: ModelHessian, gradient: Float64Array): BallSolver {
    const system = this.factorable(hessian)?.load(hessian.matrix());
    if (!system) return new LanczosSolver(this.products(hessian), gradient, (dimension) => this.mayGoOn(dimension));
    const accuracy = gradient.length <= LARGEST_SOLVED_EXACTLY ? 1e-10 : 1e-2;
    return {
      solve: (control) => {
        const found = solveSecular(system, gradient, control, { accuracy, guess: this.lastShift });
        this.lastShift = found.shift;
        return found;
      },
      hasNegativeCurvature: () => negativeCurvatureOf(system) !== undefined,
    };
  }

  /** The system to load the Hessian into, unless the run goes by products. */
  factorable(hessian: ModelHessian): ShiftedMatrix | undefined {
    if (this.state === "slow") this.state = this.isCheapToFactor(hessian) ? "factorization" : "krylov";
    if (this.state === "factorization") return this.systemFor(hessian);
    this.shifted = undefined;
    return undefined;
  }

  /** The Hessian's products, counted and within the limits. */
  products(hessian: Pick<ModelHessian, "multiply">): Operator {
    const { statistics, checkpoint } = this;
    return (vector, out) => {
      statistics.products = (statistics.products ?? 0) + 1;
      if (statistics.products % 16 === 0) checkpoint();
      hessian.multiply(vector, out);
    };
  }

  /** Whether a step that has taken this many products should take more. */
  mayGoOn(products: number): boolean {
    if (this.state === "undecided" && products >= SLOW_KRYLOV) this.state = "slow";
    return this.state !== "slow";
  }

  private systemFor(hessian: ModelHessian): ShiftedMatrix {
    this.shifted ??= new ShiftedMatrix(hessian.matrix(), this.checkpoint, this.statistics);
    return this.shifted;
  }

  private isCheapToFactor(hessian: ModelHessian): boolean {
    try {
      const system = this.systemFor(hessian).load(hessian.matrix());
      system.factor(2 * system.rowSizes.reduce((a, b) => Math.max(a, b)));
      return system.factorSize <= LARGEST_FILL * system.diagonal.length;
    } catch (error) {
      if (error instanceof TamisError) return false; // Out of memory.
      throw error;
    }
  }
}

export const SUBPROBLEM_OPTION = choiceOption(
  "auto",
  SOLVER_KINDS,
  "Find steps by Hessian products alone, or by factorizations; `auto` factors where that is cheap.",
);
