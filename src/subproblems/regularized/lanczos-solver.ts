import { Lanczos } from "../../linalg/krylov/lanczos.js";
import type { Operator } from "../../linalg/krylov/operator.js";
import type { CurvedDirection } from "../../linalg/krylov/planar-cg.js";
import { addScaled, dot, norm2, scaled } from "../../linalg/vector.js";
import type { BallSolver, InnerRule } from "./ball-solver.js";
import { negativeCurvatureOf, randomDirection, solveSecular } from "./secular-equation.js";
import { ShiftedTridiagonal } from "./shifted-system.js";
import { distanceToSphere, type ModelStep, type Ray, type StepControl, stepAlong } from "./step-control.js";

const ACCURACY = 1e-10;
const PROBE_STEPS = 50;

/**
 * Minimizes the model over a growing Krylov space, by products alone: GLTR (Gould, Lucidi, Roma and Toint 1999) for a
 * trust region, and §6.2 of Cartis, Gould and Toint (2011) for a cubic term.
 */
export class LanczosSolver implements BallSolver {
  private readonly gradientNorm: number;
  private readonly space?: Lanczos;
  private probe?: { readonly found?: CurvedDirection };

  /** `mayGrow` is asked before the space passes each dimension. */
  constructor(
    private readonly multiply: Operator,
    private readonly gradient: Float64Array,
    private readonly mayGrow: (dimension: number) => boolean = () => true,
  ) {
    this.gradientNorm = norm2(gradient);
    if (this.gradientNorm > 0) this.space = new Lanczos(multiply, gradient);
  }

  solve(control: StepControl, rule: InnerRule): ModelStep {
    const { space, gradient } = this;
    const found = space
      ? this.solveInSpace(space, control, rule)
      : { step: new Float64Array(gradient.length), length: 0, reduction: 0, shift: 0, isConvex: true };
    // A space that closes early says nothing of the other directions.
    if (!space || (space.isInvariant && space.dimension < gradient.length)) this.hasNegativeCurvature();
    const least = this.probe?.found;
    if (!least || found.shift >= -least.curvature * (1 - 1e-6)) return found;
    const hard = this.hardCaseStep(least, control);
    return found.isConvex || hard.reduction > found.reduction ? hard : found;
  }

  hasNegativeCurvature(): boolean {
    this.probe ??= { found: probeCurvature(this.multiply, randomDirection(this.gradient.length)) };
    return this.probe.found !== undefined;
  }

  private solveInSpace(space: Lanczos, control: StepControl, rule: InnerRule): ModelStep {
    if (space.dimension === 0) space.grow();
    for (let guess = 0; ; ) {
      const { dimension, diagonal, offDiagonal } = space;
      const system = new ShiftedTridiagonal(diagonal, offDiagonal);
      const small = solveSecular(system, this.reducedGradient(dimension), control, { accuracy: ACCURACY, guess });
      const residual = Math.abs(offDiagonal[dimension - 1] * small.step[dimension - 1]); // ‖∇m(s)‖
      if (residual <= rule(small.length) * this.gradientNorm || !space.canGrow || !this.mayGrow(dimension)) {
        const step = space.expand(small.step);
        // The basis may have lost its orthogonality, and the step must have the length that was granted.
        const length = norm2(step);
        return { ...small, step: small.shift > 0 && length > 0 ? scaled(small.length / length, step, step) : step };
      }
      guess = small.shift;
      // Testing ever less often keeps the cost of the small problems linear in the dimension.
      do space.grow();
      while (space.canGrow && space.dimension < 1.05 * dimension);
    }
  }

  /** (6.6): the step for λ = −λ₁, and then along the eigenvector until it is long enough. */
  private hardCaseStep({ vector, curvature }: CurvedDirection, control: StepControl): ModelStep {
    const { space, gradient } = this;
    const shift = -curvature;
    const wanted = control.lengthAt(shift);
    let direction: Float64Array = new Float64Array(gradient.length);
    const system = space && new ShiftedTridiagonal(space.diagonal, space.offDiagonal);
    if (space && system?.factor(shift) === "definite") {
      const coordinates = scaled(-1, this.reducedGradient(space.dimension));
      system.solve(coordinates);
      direction = space.expand(coordinates);
    }
    const length = norm2(direction);
    if (length < wanted) addScaled(direction, distanceToSphere(length, dot(direction, vector), wanted), vector);
    return stepAlong(measureRay(this.multiply, gradient, direction), control, shift, false);
  }

  private reducedGradient(dimension: number): Float64Array {
    const reduced = new Float64Array(dimension);
    reduced[0] = this.gradientNorm;
    return reduced;
  }
}

/** The model along ±direction, whichever does not go uphill. */
export function measureRay(multiply: Operator, gradient: Float64Array, along: Float64Array): Ray {
  const direction = scaled(dot(gradient, along) > 0 ? -1 : 1, along);
  const product = new Float64Array(direction.length);
  multiply(direction, product);
  return { direction, slope: dot(gradient, direction), curvature: dot(direction, product), length: norm2(direction) };
}

/** A unit direction of clearly negative curvature, if a short Lanczos run from `start` meets one. */
export function probeCurvature(multiply: Operator, start: Float64Array): CurvedDirection | undefined {
  if (norm2(start) === 0) return undefined;
  const space = new Lanczos(multiply, start);
  while (space.canGrow && space.dimension < PROBE_STEPS) space.grow();
  const coordinates = negativeCurvatureOf(new ShiftedTridiagonal(space.diagonal, space.offDiagonal));
  if (!coordinates) return undefined;
  const { direction, curvature, length } = measureRay(multiply, start, space.expand(coordinates));
  return curvature < 0 ? { vector: scaled(1 / length, direction), curvature: curvature / length ** 2 } : undefined;
}
