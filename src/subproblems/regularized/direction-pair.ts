import { forcingTerm, type Operator } from "../../linalg/krylov/operator.js";
import { planarCg } from "../../linalg/krylov/planar-cg.js";
import { dot, norm2, scaled } from "../../linalg/vector.js";
import { measureRay, probeCurvature } from "./lanczos-solver.js";
import { randomDirection } from "./secular-equation.js";
import type { Ray } from "./step-control.js";

/** c₂ and 1/c₁ in the test that s is gradient-related: gᵀs ≤ −c₁‖g‖² and ‖s‖ ≤ c₂‖g‖. */
const RELATEDNESS = 1e20;
/** In exact arithmetic n steps would do. */
const STEPS_PER_VARIABLE = 5;
const STEPS_AFTER_NEGATIVE = 100;

/** The two directions of a second-order line search, from products alone: Chen and Sun (2015), (1.3) and (1.4). */
export class DirectionPairSolver {
  private probe?: { readonly direction?: Float64Array };

  constructor(
    private readonly multiply: Operator,
    private readonly gradient: Float64Array,
  ) {}

  /** A truncated Newton direction, and a unit one of negative curvature if any was met. */
  solve(): { readonly newton: Ray; readonly downward?: Ray } {
    const { multiply, gradient } = this;
    const gradientNorm = norm2(gradient);
    const { positive, negative } = planarCg(multiply, gradient, {
      tolerance: forcingTerm(gradientNorm) * gradientNorm,
      iterationLimit: STEPS_PER_VARIABLE * gradient.length,
      iterationsAfterNegative: STEPS_AFTER_NEGATIVE,
    });
    const [slope, length] = [dot(gradient, positive.vector), norm2(positive.vector)];
    const isRelated = (-slope / gradientNorm) * RELATEDNESS >= gradientNorm && length <= RELATEDNESS * gradientNorm;
    const newton = isRelated
      ? { direction: positive.vector, slope, curvature: positive.curvature, length }
      : measureRay(multiply, gradient, gradient);
    const along = this.probe?.direction ?? (negative.curvature < 0 ? negative.vector : undefined);
    const downward = along && measureRay(multiply, gradient, scaled(1 / norm2(along), along));
    return { newton, downward: downward && downward.curvature < 0 ? downward : undefined };
  }

  /** Looks in all directions, not only those that g leads to. `solve` then returns what it found. */
  hasNegativeCurvature(): boolean {
    this.probe ??= { direction: probeCurvature(this.multiply, randomDirection(this.gradient.length))?.vector };
    return this.probe.direction !== undefined;
  }
}
