import { diagonalPattern, fullPattern, withValues } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { addScaled, clamp, dot, scaled } from "../../linalg/vector.js";
import { type Approximation, embedPattern } from "./approximation.js";
import type { RankOneTerm, SecantPair, SecantUpdate } from "./secant-updates.js";

const SCALE_RANGE = 1e10;

/**
 * A multiple of the identity updated by the latest few pairs, in the unrolled form of Byrd, Nocedal and Schnabel
 * (1994, §4.2): each term of each update is one outer product, so storage is linear in the number of variables.
 */
export class LimitedMemoryApproximation implements Approximation {
  readonly matrix: SymmetricMatrix;
  private readonly pairs: SecantPair[] = [];
  private terms: RankOneTerm[] = [];
  private scale = 1;

  constructor(
    size: number,
    readonly variables: Int32Array,
    private readonly update: SecantUpdate,
    /** How many pairs are kept. */
    private readonly memory: number,
  ) {
    const order = variables.length;
    const { rows, rowStart, columnIndex } = fullPattern(order > 0 ? update.rank * memory : 0, order);
    this.matrix = {
      lower: withValues(embedPattern(diagonalPattern(order), variables, size)),
      outer: withValues({ rows, columns: size, rowStart, columnIndex: columnIndex.map((k) => variables[k]) }),
      outerWeights: new Float64Array(rows),
    };
    this.rebuild();
  }

  learn(observed: SecantPair): void {
    const { update, pairs } = this;
    const scale = update.initialScale(observed);
    const isUsable = scale > 0 && scale < Infinity;
    // The first pair is judged against a matrix of its own scale, not against the arbitrary identity.
    if (isUsable && pairs.length === 0) this.scale = scale;
    pairs.push(update.safeguard(observed, this.multiply(observed.step)));
    if (pairs.length > this.memory) pairs.shift();
    if (isUsable) this.scale = clamp(scale, 1 / SCALE_RANGE, SCALE_RANGE);
    this.rebuild();
  }

  private multiply(vector: Float64Array): Float64Array {
    const product = scaled(this.scale, vector);
    for (const term of this.terms) addScaled(product, term.weight * dot(term.vector, vector), term.vector);
    return product;
  }

  private rebuild(): void {
    this.terms = [];
    for (const pair of this.pairs) this.terms.push(...this.update.terms(pair, this.multiply(pair.step)));
    const { lower, outer, outerWeights } = this.matrix;
    lower.values.fill(this.scale);
    outerWeights.fill(0);
    this.terms.forEach(({ vector, weight }, row) => {
      outer.values.set(vector, outer.rowStart[row]);
      outerWeights[row] = weight;
    });
  }
}
