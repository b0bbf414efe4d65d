import type { SparsePattern } from "../linalg/sparse-matrix.js";

/** Up to this many variables, a dense block of the Hessian is cheaper to factor than to keep apart. */
const longestShortGroup = 200;
/** A product of a long group with no more variables than this adds only a few sparse rows. */
const widestSparsePartner = 8;
/** A group is kept apart only if it is this many times longer than the number of long groups that overlap it. */
const lengthPerOverlap = 4;

/**
 * The columns, ascending, of the intermediates whose curvature is better kept as outer products than multiplied out.
 * `slopes` and `curvature` are the patterns of the local Jacobian and of the local Hessian's lower triangle.
 *
 * A long group counts as one variable to its users, so a thousand residuals that share one mean yield one group.
 */
export function findLongGroups(slopes: SparsePattern, curvature: SparsePattern, variableCount: number): number[] {
  if (variableCount <= longestShortGroup) return [];
  const { rowStart, columnIndex, columns } = slopes;
  const partners = countPartners(slopes, curvature, variableCount);
  // The variables and long groups behind each intermediate. A long one's list is not passed on, so lists stay short.
  const supports: Int32Array[] = [];
  const isLong = new Uint8Array(columns);
  const long: number[] = [];
  const overlap = new Int32Array(columns);
  const metBy = new Int32Array(columns);
  const found = new Int32Array(columns);
  for (let row = 0, column = variableCount; column < columns; row++, column++) {
    let count = 0;
    const meet = (item: number) => {
      if (metBy[item] !== column) found[count++] = item;
      metBy[item] = column;
    };
    // If this one has few partners then so have its users, and nobody needs its list.
    for (let k = rowStart[row]; k < rowStart[row + 1] && partners[column] > widestSparsePartner; k++) {
      const operand = columnIndex[k];
      if (operand < variableCount || isLong[operand]) meet(operand);
      else supports[operand - variableCount].forEach(meet);
    }
    supports.push(found.slice(0, count));
    if (count <= longestShortGroup) continue;
    isLong[column] = 1;
    long.push(column);
    for (let k = 0; k < count; k++) overlap[found[k]]++;
  }
  return long.filter((column) => {
    const support = supports[column - variableCount];
    const meanOverlap = support.reduce((sum, item) => sum + overlap[item], 0) / support.length;
    return lengthPerOverlap * meanOverlap <= support.length;
  });
}

/** For each intermediate, an upper bound on the variables that the Hessian pairs with it or with a user of it. */
function countPartners(slopes: SparsePattern, curvature: SparsePattern, variableCount: number): Float64Array {
  const { rowStart, columnIndex, columns } = slopes;
  const variables = new Float64Array(columns).fill(1, 0, variableCount);
  for (let row = 0; row < columns - variableCount; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) variables[variableCount + row] += variables[columnIndex[k]];
  }
  const partners = new Float64Array(columns);
  for (let i = variableCount; i < columns; i++) {
    for (let k = curvature.rowStart[i]; k < curvature.rowStart[i + 1]; k++) {
      partners[i] += variables[curvature.columnIndex[k]];
      partners[curvature.columnIndex[k]] += variables[i];
    }
  }
  for (let row = columns - variableCount - 1; row >= 0; row--) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) partners[columnIndex[k]] += partners[variableCount + row];
  }
  return partners;
}
