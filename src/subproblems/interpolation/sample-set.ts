import { combine, distance, dot, equal, norm1 } from "../../linalg/vector.js";
import { LagrangeBasis, type ModelKind } from "./lagrange-basis.js";

/** A point, and the value there of each function that is modelled. */
export interface Sample {
  readonly x: Float64Array;
  readonly values: Float64Array;
}

/** A model's derivatives at the centre of its set. */
export interface Quadratic {
  readonly gradient: Float64Array;
  /** Both triangles, row-major. */
  readonly hessian: Float64Array;
}

/** Below this, a Lagrange polynomial counts as zero. */
const ZERO = 1e-10;

/** Samples around a centre, which differ from it only in the `free` variables, and their models. It never changes. */
export class SampleSet {
  /** The centre, and then the others. Those that would make the set singular are dropped, far ones first. */
  readonly samples: readonly Sample[];
  /** The distance of the farthest sample. Distances are in the ∞-norm. */
  readonly spread: number;
  private readonly basis: LagrangeBasis;
  /** The unit of length of the basis. */
  private readonly unit: number;

  constructor(
    readonly kind: ModelKind,
    readonly centre: Sample,
    others: readonly Sample[],
    readonly free: Int32Array = Int32Array.from(centre.x.keys()),
  ) {
    const sorted = others
      .map((sample) => ({ sample, length: distance(sample.x, centre.x) }))
      .filter(({ length }) => length > 0)
      .sort((a, b) => a.length - b.length);
    this.unit = sorted.at(-1)?.length ?? 1;
    const displacements = sorted.map(({ sample }) => this.displacement(sample.x));
    this.basis = new LagrangeBasis(kind, free.length, displacements);
    this.samples = [centre, ...this.basis.used.map((k) => sorted[k].sample)];
    this.spread = Math.max(0, ...this.basis.used.map((k) => sorted[k].length));
  }

  /** Whether the samples determine at least a linear model. */
  get isSpanning(): boolean {
    return this.basis.isSpanning;
  }

  has(x: Float64Array): boolean {
    return this.samples.some((sample) => equal(sample.x, x));
  }

  /** The set with one more sample, in place of another if that is given. */
  with(added: Sample, centre: Sample = this.centre, removed?: Sample): SampleSet {
    const others = [...this.samples, added].filter((sample) => sample !== removed);
    return new SampleSet(this.kind, centre, others, this.free);
  }

  /** The Lagrange polynomial of each sample, at x. */
  lagrangeValues(x: Float64Array): number[] {
    const values = this.basis.at(this.displacement(x));
    return [values.reduce((rest, value) => rest - value, 1), ...values];
  }

  /** An upper bound on the other samples' Lagrange polynomials in a box around the centre: the Λ of Λ-poisedness. */
  poisedness(radius: number): number {
    const [{ length }, reach] = [this.free, radius / this.unit];
    const bound = (terms: Float64Array): number =>
      reach * norm1(terms.subarray(0, length)) +
      reach ** 2 * (norm1(terms.subarray(length, 2 * length)) / 2 + norm1(terms.subarray(2 * length)));
    return this.isSpanning ? Math.max(0, ...this.basis.polynomials.map(bound)) : Infinity;
  }

  /** Of the samples that `mayGo`, the one with the largest ‖y − from‖²·|ℓ(x)|, which x replaces best. */
  replaceable(
    x: Float64Array,
    from: Float64Array,
    mayGo: (sample: Sample, weight: number) => boolean = () => true,
  ): Sample | undefined {
    let best: Sample | undefined;
    let bestScore = 0;
    this.lagrangeValues(x).forEach((value, k) => {
      const sample = this.samples[k];
      const offset = combine(sample.x, -1, from);
      const score = dot(offset, offset) * Math.abs(value);
      if (score > bestScore && Math.abs(value) > ZERO && mayGo(sample, Math.abs(value))) {
        [best, bestScore] = [sample, score];
      }
    });
    return best;
  }

  /**
   * The self-correcting geometry of Scheinberg and Toint (2010): a rejected trial replaces a sample beyond `radius`,
   * or else a close one whose Lagrange polynomial is above `poisedness` there. The centre stays.
   */
  toCorrect(x: Float64Array, from: Float64Array, radius: number, poisedness: number): Sample | undefined {
    return (
      this.replaceable(x, from, (sample) => distance(sample.x, this.centre.x) > radius) ??
      this.replaceable(x, from, (sample, weight) => sample !== this.centre && weight > poisedness)
    );
  }

  /** The model of one function. With a `prior` Hessian, the kind's rule applies to the change from it. */
  model(index: number, prior?: Float64Array): Quadratic {
    const { centre, free, unit, basis } = this;
    const size = centre.x.length;
    const hessian = prior?.slice() ?? new Float64Array(size * size);
    const rises = this.samples.slice(1).map(({ x, values }) => {
      let bend = 0;
      for (let i = 0; prior && i < size; i++) {
        for (let j = 0; j < size; j++) bend += (x[i] - centre.x[i]) * prior[i * size + j] * (x[j] - centre.x[j]);
      }
      return values[index] - centre.values[index] - bend / 2;
    });
    const terms = basis.fit(rises);
    const gradient = new Float64Array(size);
    for (let i = 0; i < free.length; i++) gradient[free[i]] = terms[i] / unit;
    for (let band = 0, at = free.length; band < free.length; band++) {
      for (let i = band; i < free.length; i++) {
        const [row, column] = [free[i], free[i - band]];
        hessian[row * size + column] += ((band === 0 ? 1 : basis.crossWeight) * terms[at++]) / unit ** 2;
        hessian[column * size + row] = hessian[row * size + column];
      }
    }
    return { gradient, hessian };
  }

  private displacement(x: Float64Array): Float64Array {
    const { free, centre, unit } = this;
    const displacement = new Float64Array(free.length);
    for (let i = 0; i < free.length; i++) displacement[i] = (x[free[i]] - centre.x[free[i]]) / unit;
    return displacement;
  }
}
