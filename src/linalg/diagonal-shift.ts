import { patternFromEntries, rowIndices, withValues } from "./sparse-matrix.js";
import type { SymmetricMatrix } from "./symmetric-matrix.js";

/** A function that gives H + δ·I, or H plus a diagonal, for matrices with this one's pattern. Each call overwrites the answer before. */
export function diagonalShifter({
  lower,
}: SymmetricMatrix): (matrix: SymmetricMatrix, diagonal: Float64Array | number) => SymmetricMatrix {
  const size = lower.rows;
  const count = lower.columnIndex.length;
  const withDiagonal = (indices: Int32Array): Int32Array =>
    Int32Array.from({ length: count + size }, (_, k) => (k < count ? indices[k] : k - count));
  const { pattern, position } = patternFromEntries(
    size,
    size,
    withDiagonal(rowIndices(lower)),
    withDiagonal(lower.columnIndex),
  );
  const sum = withValues(pattern);
  return (matrix, diagonal) => {
    sum.values.fill(0);
    for (let k = 0; k < count; k++) sum.values[position[k]] = matrix.lower.values[k];
    for (let j = 0; j < size; j++)
      sum.values[position[count + j]] += typeof diagonal === "number" ? diagonal : diagonal[j];
    return { ...matrix, lower: sum };
  };
}
