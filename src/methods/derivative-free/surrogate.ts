import { bandPattern, fullPattern, withValues } from "../../linalg/sparse-matrix.js";
import { type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { allFinite, normInfinity } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import type { Bounds } from "../../problem/problem.js";
import type { ModelKind } from "../../subproblems/interpolation/lagrange-basis.js";
import { type Quadratic, SampleSet } from "../../subproblems/interpolation/sample-set.js";
import { numberOption } from "../../support/option-schema.js";
import type { MethodRun } from "../method.js";
import { type Evaluated, finestRadius, type Sampler } from "./sampler.js";

export const ACCURACY_OPTION = numberOption(
  100,
  { above: 0, below: Infinity },
  "ε as a multiple of the common `tolerance`, so by default the paper's 1e-4.",
);

/** A point that cannot be improved is `acceptable` up to this multiple of ε. */
export const ACCEPTABLE_FACTOR = 10;

/** The sample set of a run as it changes, and the models on it. */
export class Surrogate {
  set: SampleSet;
  /** Of the objective, and then of the constraints if they are modelled. */
  models: Quadratic[] = [];
  /** The radius of the set, for as long as it is a two-sided stencil or has kept the centre of one. */
  checkedRadius = Infinity;
  /** Set once a stencil has shown that the objective's values are too coarse for its radius. */
  isBlurred = false;
  /** The Hessians from which the models change least. */
  private priors: Float64Array[] = [];
  private flatSamples = 0;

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
    const reach = Math.max(radius, finestRadius(centre.x));
    const samples = yield* this.sampler.stencil(centre, free, reach, count);
    // Values that were rounded for printing stop changing at some radius, and then any point would look critical.
    const flat = samples.filter(({ values }) => values[0] === centre.values[0]).length;
    const isRefinement = centre === this.centre && free === this.set.free && this.checkedRadius < Infinity;
    this.isBlurred = isRefinement && (this.isBlurred || flat > this.flatSamples);
    this.flatSamples = flat;
    if (this.memory !== "never") this.remember();
    this.adopt(new SampleSet(this.set.kind, centre, samples, free));
    this.checkedRadius = count === 2 ? radius : Infinity;
  }

  /** The centre as a point whose missing derivatives are those of the models, so that the common tests apply. */
  point(bounds?: Partial<Bounds>): Point {
    const { x, point } = this.centre;
    const [objective, ...rows] = this.models;
    const functions = {
      ...point.problem.functions,
      objective: () => point.objective,
      constraints: (_: Float64Array, out: Float64Array) => out.set(point.constraints),
      gradient: (_: Float64Array, out: Float64Array) => out.set(objective.gradient),
      jacobian: (_: Float64Array, out: Float64Array) =>
        out.set(rows.length > 0 ? rows.flatMap(({ gradient }) => [...gradient]) : point.jacobian.values),
      ...(rows.length > 0 && { jacobianPattern: fullPattern(rows.length, x.length) }),
    };
    return new Point({ ...point.problem, ...bounds, functions }, x);
  }

  /** The error in the objective's slopes that rounding alone may cause, relative to them. */
  get roundingError(): number {
    const size = Math.max(1, normInfinity(this.models[0].gradient));
    return (Number.EPSILON * Math.abs(this.centre.values[0])) / (size * (this.set.spread || Infinity));
  }

  /** The Hessian of the model of f − Σ yᵢ·cᵢ. */
  hessian(multipliers: ArrayLike<number> = []): SymmetricMatrix {
    const size = this.centre.x.length;
    const lower = withValues(
      bandPattern(
        size,
        size,
        () => 0,
        (row) => row + 1,
      ),
    );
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
