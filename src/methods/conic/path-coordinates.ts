import { axisOf, type Cone, coneMask, radialDot, radius } from "../../linalg/cone.js";
import { bandPattern, fullPattern, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { filled } from "../../linalg/vector.js";
import type { ConeProgram } from "./cone-program.js";

/** The path P(z + t·direction) from a feasible z, where ∇q is `gradient`. */
export interface Path {
  readonly program: ConeProgram;
  readonly z: Float64Array;
  readonly direction: Float64Array;
  readonly gradient: Float64Array;
}

/** An orthonormal basis B. Row j has `first[j]` in column `column[j]`, and `second[j]` in the next. */
interface Basis {
  readonly column: Int32Array;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

/** The cost of a product with G. */
export function entryCount({ hessian: { lower, outer } }: ConeProgram): number {
  return lower.rows + lower.values.length + outer.values.length;
}

/**
 * The same path in fewer variables, if that pays. However large a cone, the path keeps to the span of its axis, w̄ and
 * p̄, in which it is a cone of size 3. One pass over G then serves all the breakpoints.
 */
export function inPathCoordinates(path: Path): Path {
  const { program, z, direction: p } = path;
  const { lower, outer, outerWeights } = program.hessian;
  const isInCone = coneMask(z.length, program.cones);
  const moving: number[] = [];
  for (let j = 0; j < z.length; j++) {
    if (!isInCone[j] && z[j] !== (p[j] > 0 ? program.upper : program.lower)[j]) moving.push(j);
  }
  const size = moving.length + 3 * program.cones.length;
  if (size * (size / 2 + outer.rows) > entryCount(program) / 4) return path;

  const basis = { column: new Int32Array(z.length), first: filled(z.length, 0), second: filled(z.length, 0) };
  const { column, first, second } = basis;
  const [low, high] = [filled(size, -Infinity), filled(size, Infinity)];
  for (const [k, j] of moving.entries())
    [column[j], first[j], low[k], high[k]] = [k, 1, program.lower[j], program.upper[j]];
  const cones = program.cones.map((cone, index): Cone => {
    const k = moving.length + 3 * index;
    const length = radius(z, cone) || 1;
    for (const j of cone) [column[j], first[j]] = [k, z[j] / length];
    const along = radialDot(first, p, cone);
    for (const j of cone) second[j] = p[j] - along * first[j];
    const across = radius(second, cone);
    for (const j of cone) second[j] = across > 1e-13 * Math.abs(along) ? second[j] / across : 0;
    const axis = axisOf(cone);
    [column[axis], first[axis], second[axis]] = [k + 2, 1, 0];
    return Int32Array.of(k, k + 1, k + 2);
  });
  const coordinates = (vector: Float64Array): Float64Array => {
    const out = new Float64Array(size + 1);
    for (let j = 0; j < vector.length; j++) {
      out[column[j]] += first[j] * vector[j];
      out[column[j] + 1] += second[j] * vector[j];
    }
    return out.subarray(0, size);
  };

  const row = new Float64Array(size + 1);
  const outerRows = withValues(fullPattern(outer.rows, size));
  for (let i = 0; i < outer.rows; i++) {
    rowInBasis(outer, i, basis, row);
    outerRows.values.set(row.subarray(0, size), i * size);
  }
  const hessian = { lower: lowerInBasis(lower, basis, size), outer: outerRows, outerWeights };
  return {
    program: { hessian, lower: low, upper: high, cones },
    z: coordinates(z),
    direction: coordinates(p),
    gradient: coordinates(path.gradient),
  };
}

/** Row i of the matrix times B. Sums stay in registers while the column stays the same. */
function rowInBasis(matrix: SparseMatrix, i: number, { column, first, second }: Basis, out: Float64Array): void {
  const { rowStart, columnIndex, values } = matrix;
  out.fill(0);
  for (let k = rowStart[i], end = rowStart[i + 1]; k < end; ) {
    const target = column[columnIndex[k]];
    let a = 0;
    let b = 0;
    for (; k < end && column[columnIndex[k]] === target; k++) {
      a += values[k] * first[columnIndex[k]];
      b += values[k] * second[columnIndex[k]];
    }
    out[target] += a;
    out[target + 1] += b;
  }
}

/** The lower triangle of BᵀSB = M + Mᵀ, where M = BᵀLB and L is that of S with its diagonal halved. */
function lowerInBasis(lower: SparseMatrix, basis: Basis, size: number): SparseMatrix {
  const { column, first, second } = basis;
  const row = new Float64Array(size + 1);
  const half = new Float64Array((size + 1) * size);
  for (let i = 0; i < lower.rows; i++) {
    const [a, b, at] = [first[i], second[i], column[i] * size];
    if (a === 0 && b === 0) continue;
    rowInBasis(lower, i, basis, row);
    const last = lower.rowStart[i + 1] - 1;
    const diagonal = last >= lower.rowStart[i] && lower.columnIndex[last] === i ? lower.values[last] : 0;
    row[column[i]] -= (a * diagonal) / 2;
    row[column[i] + 1] -= (b * diagonal) / 2;
    for (let k = 0; k < size; k++) {
      half[at + k] += a * row[k];
      half[at + size + k] += b * row[k];
    }
  }
  const result = withValues(
    bandPattern(
      size,
      size,
      () => 0,
      (i) => i + 1,
    ),
  );
  for (let i = 0, k = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) result.values[k++] = half[i * size + j] + half[j * size + i];
  }
  return result;
}
