// The matrix being factored: its lower triangle by rows, as in `SparseMatrix`. The caller fills these arrays.
import { newDoubles, newIntegers } from "./arena";
import { doublesAt, integersAt } from "./arrays";

export let matrixSize = 0;
export let matrixRowStart = integersAt(0);
export let matrixColumn = integersAt(0);
export let matrixValue = doublesAt(0);
/** The diagonal S that equilibrates it. */
export let scale = doublesAt(0);
/** The sum of magnitudes in each row of the whole matrix. */
export let rowNorm = doublesAt(0);

export function allocateMatrix(size: i32, entries: i32): void {
  matrixSize = size;
  matrixRowStart = newIntegers(size + 1);
  matrixColumn = newIntegers(entries);
  matrixValue = newDoubles(entries);
  scale = newDoubles(size);
  rowNorm = newDoubles(size);
}

/** Where the entries left of the diagonal end in this row. The diagonal entry is there, if the row has one. */
export function offDiagonalEnd(row: i32): i32 {
  const end = matrixRowStart[row + 1];
  return end > matrixRowStart[row] && matrixColumn[end - 1] === row ? end - 1 : end;
}

export function diagonalEntry(row: i32): f64 {
  const position = offDiagonalEnd(row);
  return position < matrixRowStart[row + 1] ? matrixValue[position] : 0;
}
