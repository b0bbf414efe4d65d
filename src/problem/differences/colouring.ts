import { rowIndices, type SparsePattern, transpose, withValues } from "../../linalg/sparse-matrix.js";

/** A pattern read by columns: column j has the entries from start[j] up to start[j + 1]. */
export interface Columns {
  readonly start: Int32Array;
  readonly row: Int32Array;
  /** Where each entry lies among the pattern's values. */
  readonly position: ArrayLike<number>;
}

export function columnsOf(pattern: SparsePattern): Columns {
  const positions = Float64Array.from(rowIndices(pattern), (_, k) => k);
  const { rowStart, columnIndex, values } = transpose(withValues(pattern, positions));
  return { start: rowStart, row: columnIndex, position: values };
}

/**
 * Groups the wanted columns so that no two in a group share a row, and one evaluation serves a whole group. This is
 * the greedy scheme of Curtis, Powell and Reid (1974).
 */
export function colourColumns(
  pattern: SparsePattern,
  columns: Columns,
  isWanted: (column: number) => boolean,
): number[][] {
  const { rowStart, columnIndex } = pattern;
  const hasFullRow = rowStart.some((start, i) => i > 0 && start - rowStart[i - 1] === pattern.columns);
  const colour = new Int32Array(pattern.columns).fill(-1);
  const takenFor = new Int32Array(pattern.columns).fill(-1);
  const groups: number[][] = [];
  for (let j = 0; j < pattern.columns; j++) {
    if (columns.start[j] === columns.start[j + 1] || !isWanted(j)) continue;
    let free = hasFullRow ? groups.length : 0;
    for (let entry = columns.start[j]; !hasFullRow && entry < columns.start[j + 1]; entry++) {
      const i = columns.row[entry];
      for (let k = rowStart[i]; columnIndex[k] < j; k++)
        if (colour[columnIndex[k]] >= 0) takenFor[colour[columnIndex[k]]] = j;
    }
    while (takenFor[free] === j) free++;
    colour[j] = free;
    groups[free] ??= [];
    groups[free].push(j);
  }
  return groups;
}
