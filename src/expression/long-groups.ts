import type { SparsePattern } from "../linalg/sparse-matrix.js";
import { PathSums } from "./path-sums.js";

/** Up to this many variables, a dense block of the Hessian is cheaper to factor than to keep apart. */
const longestShortGroup = 200;
/** A product of a long group with no more variables than this adds only a few sparse rows. */
const widestSparsePartner = 8;
/** A group is kept apart only if it is this many times longer than the number of long groups that overlap it. */
const lengthPerOverlap = 4;

/**
 * Marks the columns of the intermediates whose curvature is better kept as outer products than multiplied out.
 * `slopes` and `curvature` are the patterns of the local Jacobian and of the local Hessian's lower triangle.
 */
export function findLongGroups(slopes: SparsePattern, curvature: SparsePattern, variableCount: number): Uint8Array {
  const isLong = new Uint8Array(slopes.columns);
  if (variableCount <= longestShortGroup) return isLong;
  const width = (column: number) =>
    slopes.rowStart[column - variableCount + 1] - slopes.rowStart[column - variableCount];
  const candidates = findCandidates(slopes, curvature, variableCount).sort((a, b) => width(b) - width(a));
  if (candidates.length === 0) return isLong;

  const paths = new PathSums(slopes, slopes.columns - variableCount);
  const overlap = new Int32Array(variableCount);
  let groups: { column: number; support: Int32Array }[] = [];
  for (const column of candidates) {
    // Measuring every step of a recurrence would take quadratic time, and they overlap too much to qualify.
    if (paths.work > 32 * slopes.columnIndex.length) {
      groups = groups.filter((group) => width(group.column) > longestShortGroup);
      break;
    }
    const length = paths.reach(column - variableCount);
    if (length <= longestShortGroup) continue;
    groups.push({ column, support: paths.found.slice(0, length) });
    for (let k = 0; k < length; k++) overlap[paths.found[k]]++;
  }
  for (const { column, support } of groups) {
    const meanOverlap = support.reduce((sum, variable) => sum + overlap[variable], 0) / support.length;
    if (lengthPerOverlap * meanOverlap <= support.length) isLong[column] = 1;
  }
  return isLong;
}

/** The intermediates that may be long, and that the local Hessian pairs with more than a few variables. */
function findCandidates(slopes: SparsePattern, curvature: SparsePattern, variableCount: number): number[] {
  // An upper bound on the variables behind each column, which counts a shared one more than once.
  const bound = new Float64Array(slopes.columns).fill(1);
  for (let row = 0, column = variableCount; column < slopes.columns; row++, column++) {
    let sum = 0;
    for (let k = slopes.rowStart[row]; k < slopes.rowStart[row + 1]; k++) sum += bound[slopes.columnIndex[k]];
    bound[column] = Math.min(sum, variableCount);
  }
  const partners = new Float64Array(slopes.columns);
  for (let i = variableCount; i < curvature.rows; i++) {
    for (let k = curvature.rowStart[i]; k < curvature.rowStart[i + 1]; k++) {
      partners[i] += bound[curvature.columnIndex[k]];
      partners[curvature.columnIndex[k]] += bound[i];
    }
  }
  const candidates: number[] = [];
  for (let column = variableCount; column < slopes.columns; column++) {
    if (bound[column] > longestShortGroup && partners[column] > widestSparsePartner) candidates.push(column);
  }
  return candidates;
}
