import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { diagonalShifter } from "./diagonal-shift.js";
import { appendColumns, selectRows, stackRows, withSquaredRows } from "./sparse-blocks.js";
import { matrixFromEntries, multiply } from "./sparse-matrix.js";
import { identityMatrix, padded, symmetricFromLower, symmetricToDense } from "./symmetric-matrix.js";

const a = matrixFromEntries(2, 2, [0, 1, 1], [1, 0, 1], [2, 3, 4]);
const x = Float64Array.of(1, 10, 100, 1000);

test("rows are selected and stacked, and columns appended", () => {
  assertClose(multiply(selectRows(a, [1, 1, 0]), x), [43, 43, 20]);
  assertClose(multiply(stackRows(a, selectRows(a, [0])), x), [20, 43, 20]);
  assertClose(
    multiply(
      appendColumns(a, 2, (row) => 1 - row, [5, 6]),
      x,
    ),
    [5020, 643],
  );
  assertClose(symmetricToDense(padded(identityMatrix(1), 2)), [1, 0, 0, 0]);
});

test("squared rows add a multiple of JᵀJ", () => {
  // JᵀJ = [9, 12; 12, 20].
  assertClose(symmetricToDense(withSquaredRows(identityMatrix(2), a, 2)), [19, 24, 24, 41]);
});

test("a shift reaches diagonal entries that the pattern lacks", () => {
  const matrix = symmetricFromLower(matrixFromEntries(2, 2, [1, 1], [0, 1], [3, 4]));
  const shifted = diagonalShifter(matrix);
  assertClose(symmetricToDense(shifted(matrix, 1)), [1, 3, 3, 5]);
  assertClose(symmetricToDense(shifted(matrix, Float64Array.of(2, 0))), [2, 3, 3, 4]);
});
