import { axisOf, coneMargin, radius } from "../../linalg/cone.js";
import { matrixFromEntries, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { diagonalOf } from "../../linalg/symmetric-matrix.js";
import { normInfinity } from "../../linalg/vector.js";
import { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import { type ConeProgram, State } from "./cone-program.js";
import { solveOnTangents } from "./tangent-solve.js";

/** Departure: this share of G's diagonal is added to it. Where G is singular, the step is then long but finite. */
const REGULARIZATION = 1e-11;
/**
 * A diagonal entry this many times G's holds a variable still, so that one pattern serves every working set.
 * Departure: (14b) moves a block of W₀ to its apex. Here it stays within ε of it, for the next gradient step to settle.
 */
const HOLD = 1e30;
const LARGEST_ALWAYS_FACTORED = 300;

/** Newton's equations (15) for problem (14). The program's values may change between calls, but not its pattern. */
export class FaceNewton {
  factorizations = 0;
  private system?: KktSystem;
  /** Row ℓ is ∇c_ℓ, or zero for a cone outside W₊. */
  private readonly normals: SparseMatrix;

  constructor(
    private readonly program: ConeProgram,
    private readonly checkpoint: () => void,
  ) {
    const { cones, lower } = program;
    const columns = cones.flatMap((cone) => [...cone]);
    const rows = cones.flatMap((cone, index) => Array.from(cone, () => index));
    this.normals = matrixFromEntries(cones.length, lower.length, rows, columns, rows);
  }

  /** The step from z, or undefined if there is none. `multipliers`, λ for each cone, is overwritten with λ⁺. */
  step(
    z: Float64Array,
    gradient: Float64Array,
    states: Float64Array,
    multipliers: Float64Array,
  ): Float64Array | undefined {
    const { normals, checkpoint } = this;
    const { hessian, cones } = this.program;
    const own = diagonalOf(hessian);
    const size = normInfinity(own) || normInfinity(gradient) / Math.max(1, normInfinity(z)) || 1;
    const diagonal = own.map((entry, j) => (states[j] === State.Held ? HOLD * size : REGULARIZATION * (entry || size)));
    const vector = new Float64Array(z.length + cones.length);
    for (let j = 0; j < z.length; j++) if (states[j] !== State.Held) vector[j] = -gradient[j];
    const rowDiagonal = new Float64Array(cones.length).fill(1);

    // The linearized c = 0 makes uᵀp̄ = pₙ + c, so the curvature κ(I − uuᵀ) can be written κ·diag(I, −1), with no fill.
    const bends = cones.map((cone, index) => {
      const axis = axisOf(cone);
      const isFace = states[axis] === State.Face;
      const length = radius(z, cone);
      for (let k = normals.rowStart[index]; k < normals.rowStart[index + 1]; k++) {
        const j = normals.columnIndex[k];
        normals.values[k] = !isFace ? 0 : j === axis ? 1 : -z[j] / length;
      }
      if (!isFace) return 0;
      // Departure: a negative λ would make the model of a convex problem concave.
      const bend = Math.max(0, multipliers[index]) / length;
      for (const j of cone) diagonal[j] += j === axis ? -bend : bend;
      rowDiagonal[index] = 0;
      vector[axis] += bend * (z[axis] - length);
      vector[z.length + index] = length - z[axis];
      return bend;
    });

    // Departure: a large system is first tried by conjugate gradients. Once they have failed, it is always factored.
    const blocks = { hessian, diagonal, jacobian: normals, rowDiagonal };
    const mayIterate = z.length > LARGEST_ALWAYS_FACTORED && !this.system;
    if (!(mayIterate && solveOnTangents(blocks, this.scales(own, bends, states), vector, checkpoint))) {
      this.system ??= new KktSystem(normals, hessian, { checkpoint, zeroTolerance: 1e-16 });
      this.factorizations++;
      this.system.factor(blocks);
      if (!(this.system.solve(vector) < Infinity)) return undefined;
    }
    for (const [index, cone] of cones.entries()) {
      multipliers[index] = bends[index] * (vector[axisOf(cone)] + coneMargin(z, cone)) - vector[z.length + index];
    }
    return z.map((_, j) => (states[j] === State.Held ? 0 : vector[j]));
  }

  /** 1/√(the model's diagonal), averaged over each cone. */
  private scales(diagonal: Float64Array, bends: readonly number[], states: Float64Array): Float64Array {
    const sizes = diagonal.slice();
    for (const [index, cone] of this.program.cones.entries()) {
      const mean = cone.reduce((sum, j) => sum + diagonal[j], 0) / cone.length;
      for (const j of cone) sizes[j] = mean + bends[index];
    }
    return sizes.map((size, j) => (states[j] === State.Held ? 0 : 1 / Math.sqrt(size || 1)));
  }
}
