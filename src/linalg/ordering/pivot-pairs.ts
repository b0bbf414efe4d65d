import { denseDegree, type Graph, type Grouping, groupMates } from "./graph.js";

/** In an equilibrated matrix, a diagonal entry below this is unlikely to serve as a pivot. */
const WEAK_DIAGONAL = 0.01;

/**
 * Pairs each row whose diagonal is weak with a strongly tied neighbor. Ordering a pair as one vertex puts a 2×2 pivot
 * within reach, where the row alone would be delayed. The idea is that of Duff and Pralet (2005), with a greedy
 * matching in place of their optimal one. `diagonal` and the edge weights are magnitudes after equilibration.
 */
export function pairWeakRows({ size, start, neighbor, edgeWeight }: Graph, diagonal: Float64Array): Grouping {
  const mate = new Int32Array(size).fill(-1);
  const dense = denseDegree(size);
  // Constraints come last in a KKT matrix, and they choose first.
  for (let row = size - 1; row >= 0; row--) {
    if (mate[row] >= 0 || diagonal[row] >= WEAK_DIAGONAL || start[row + 1] - start[row] > dense) continue;
    let bestScore = 0;
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      const other = neighbor[k];
      const degree = start[other + 1] - start[other];
      if (mate[other] >= 0 || degree > dense || edgeWeight[k] <= 10 * diagonal[row]) continue;
      // A weak partner gains from the pair too, and one with few neighbors brings less fill.
      const score = (edgeWeight[k] * (diagonal[other] < WEAK_DIAGONAL ? 2 : 1)) / Math.sqrt(degree);
      if (score >= bestScore) {
        bestScore = score;
        mate[row] = other;
      }
    }
    if (mate[row] >= 0) mate[mate[row]] = row;
  }
  return groupMates(mate);
}
