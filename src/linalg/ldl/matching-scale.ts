import { matrixFromEntries, rowIndices, type SparseMatrix } from "../sparse-matrix.js";
import { joined } from "../vector.js";

/** ε: matched entries come within a factor of about e^ε of the best. */
const LEAST_BID = 0.5;
/** A row with one entry has no second choice, and would bid without limit. */
const GREATEST_BID = 50;
/** An auction that takes more bids than this for each row is given up. */
const MOST_BIDS = 50;

/**
 * The diagonal S for which no entry of S·A·S exceeds 1, while those of a matching of largest product are near 1 (Duff
 * and Pralet 2005). The matching comes from an auction (Bertsekas 1988). Undefined if it finds none.
 */
export function matchingScale(lower: SparseMatrix): Float64Array | undefined {
  const { rows, rowStart, columnIndex, values: worth } = logarithms(lower);
  const price = new Float64Array(rows);
  const owner = new Int32Array(rows).fill(-1);
  /** What each row's best column is worth beyond its price, and by how much it beats the next. */
  const choose = (row: number): { column: number; profit: number; lead: number } => {
    let [column, profit, second] = [-1, -Infinity, -Infinity];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const gain = worth[k] - price[columnIndex[k]];
      if (gain > second) second = Math.min(gain, profit);
      if (gain > profit) {
        profit = gain;
        column = columnIndex[k];
      }
    }
    return { column, profit, lead: profit - second };
  };

  for (let first = 0, bids = 0; first < rows; first++) {
    for (let bidder = first; bidder >= 0; ) {
      const { column, lead } = choose(bidder);
      if (column < 0 || ++bids > MOST_BIDS * rows) return undefined;
      price[column] += Math.min(lead, GREATEST_BID) + LEAST_BID;
      [owner[column], bidder] = [bidder, owner[column]];
    }
  }
  const scale = price.map((paid, i) => Math.exp(-(paid + choose(i).profit) / 2));
  return scale.every((factor) => factor > 1e-100 && factor < 1e100) ? scale : undefined;
}

/** ln |A|, both triangles. */
function logarithms(lower: SparseMatrix): SparseMatrix {
  const { rows, columnIndex } = lower;
  const rowIndex = rowIndices(lower);
  const values = new Float64Array(2 * columnIndex.length);
  for (let k = 0; k < columnIndex.length; k++) {
    values[k] = lower.values[k];
    if (rowIndex[k] !== columnIndex[k]) values[columnIndex.length + k] = lower.values[k];
  }
  const full = matrixFromEntries(rows, rows, joined(rowIndex, columnIndex), joined(columnIndex, rowIndex), values);
  return { ...full, values: full.values.map((value) => Math.log(Math.abs(value))) };
}
