import { fullPattern, trianglePattern, withValues } from "../../linalg/sparse-matrix.js";
import { type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { allFinite, normInfinity } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import type { ModelKind } from "../../subproblems/interpolation/lagrange-basis.js";
import { type Quadratic, SampleSet } from "../../subproblems/interpolation/sample-set.js";
import { numberOption } from "../../support/option-schema.js";
import type { MethodRun, Outcome } from "../method.js";
import type { Evaluated, Sampler } from "./sampler.js";

export const ACCURACY_OPTION = numberOption(
  100,
  { above: 0, below: Infinity },
  "ε as a multiple of the common `tolerance`, so by default the paper's 1e-4.",
);

/** A point that cannot be improved is `acceptable` up to this multiple of ε. */
const ACCEPTABLE_FACTOR = 10;
const COARSEST_RADIUS = 0.01;
/** Keeps a stencil off round numbers, so that its values show all the digits that they have. */
const IRREGULAR = Math.sqrt(0.99);

/** The sample set of a run as it changes, and the models on it. */
export class Surrogate {
  set: SampleSet;
  /** Of the objective, and then of the constraints if they are modelled. */
  models: Quadratic[] = [];
  /** The radius of the set, for as long as it is a two-sided stencil or has kept the centre of one. */
  checkedRadius = Infinity;
  /** The Hessians from which the models change least. */
  private priors: Float64Array[] = [];

  constructor(
    private readonly sampler: Sampler,
    kind: ModelKind,
    start: Evaluated,
    /** Which models the next ones start from: those before the last rebuild, the latest, or none. */
    private readonly memory: "rebuild" | "always" | "never",
  ) {
    this.set = new SampleSet(kind, start, []);
  }

  get centre(): Evaluated {
    return this.set.centre as Evaluated;
  }

  /** False if the set does not determine finite models. */
  get isSound(): boolean {
    return (
      this.set.isSpanning && this.models.every(({ gradient, hessian }) => allFinite(gradient) && allFinite(hessian))
    );
  }

  adopt(set: SampleSet): void {
    if (this.memory === "always") this.remember();
    if (set.centre !== this.set.centre || set.free !== this.set.free) this.checkedRadius = Infinity;
    this.set = set;
    this.models = Array.from(set.centre.values, (_, index) => set.model(index, this.priors[index]));
  }

  /** Starts afresh from a stencil, which is well poised by construction, with `count` samples per coordinate. */
  *rebuild(radius: number, count: 1 | 2, free = this.set.free, centre = this.centre): MethodRun<void> {
    const isIrregular = count === 2 || radius < this.finestRadius;
    let samples: Evaluated[] = [];
    // Round values at round points look coarse until a stencil shows otherwise, and then it may have been too wide.
    for (let reach = Infinity; reach > Math.max(radius, this.finestRadius); ) {
      reach = Math.max(radius, this.finestRadius);
      samples = yield* this.sampler.stencil(centre, free, isIrregular ? IRREGULAR * reach : reach, count);
    }
    if (this.memory !== "never") this.remember();
    this.adopt(new SampleSet(this.set.kind, centre, samples, free));
    this.checkedRadius = count === 2 ? radius : Infinity;
  }

  /** The centre as a point whose missing derivatives are those of the models, so that the common tests apply. */
  point(): Point {
    const { x, point } = this.centre;
    const [objective, ...rows] = this.models;
    const isModelled = rows.length > 0;
    const functions = {
      ...point.problem.functions,
      objective: () => point.objective,
      constraints: (_: Float64Array, out: Float64Array) => out.set(point.constraints),
      gradient: (_: Float64Array, out: Float64Array) => out.set(objective.gradient),
      jacobian(_: Float64Array, out: Float64Array) {
        if (!isModelled) out.set(point.jacobian.values);
        for (let i = 0; i < rows.length; i++) out.set(rows[i].gradient, i * x.length);
      },
      ...(isModelled && { jacobianPattern: fullPattern(rows.length, x.length) }),
    };
    return new Point({ ...point.problem, functions }, x);
  }

  /** The error in the objective's slopes that rounding alone may cause, relative to them. */
  get roundingError(): number {
    const size = Math.max(1, normInfinity(this.models[0].gradient));
    const reach = Math.min(this.set.spread || Infinity, Math.max(this.checkedRadius, this.finestRadius));
    return this.sampler.resolution.gap(this.centre.values[0]) / (size * reach);
  }

  /** The smallest radius at which differences still mean something. For coarse values it balances the two errors. */
  get finestRadius(): number {
    const { resolution } = this.sampler;
    const { x, values } = this.centre;
    const share = resolution.isCoarse ? resolution.gap(values[0]) / Math.max(1, Math.abs(values[0])) : 0;
    return Math.max(1e-9, 1e-11 * normInfinity(x), Math.min(Math.cbrt(share), COARSEST_RADIUS));
  }

  /** How a run ends when no step is left, given the first-order error on a fresh set. */
  standstill(error: number, accuracy: number): Pick<Outcome, "reason" | "note"> {
    const note = this.sampler.resolution.isCoarse
      ? "The objective's values are rounded too coarsely to tell more."
      : "The step became too small.";
    return { reason: error <= ACCEPTABLE_FACTOR * accuracy ? "acceptable" : "stalled", note };
  }

  /** The Hessian of the model of f − Σ yᵢ·cᵢ. */
  hessian(multipliers: ArrayLike<number> = []): SymmetricMatrix {
    const size = this.centre.x.length;
    const lower = withValues(trianglePattern(size));
    this.models.forEach(({ hessian }, index) => {
      const weight = index === 0 ? 1 : -multipliers[index - 1];
      for (let i = 0, at = 0; weight && i < size; i++) {
        for (let j = 0; j <= i; j++) lower.values[at++] += weight * hessian[i * size + j];
      }
    });
    return symmetricFromLower(lower);
  }

  private remember(): void {
    this.priors = this.isSound ? this.models.map(({ hessian }) => hessian) : [];
  }
}
