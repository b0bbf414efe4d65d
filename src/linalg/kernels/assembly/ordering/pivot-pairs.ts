import { arenaTop, filledIntegers, newDoubles, release } from "../arena";
import type { Doubles, Integers } from "../arrays";
import { diagonalEntry, scale } from "../matrix";
import { degreeOf, denseDegree, type Graph, type Grouping, groupMates, NONE } from "./graph";

/** In an equilibrated matrix, a diagonal entry below this is unlikely to serve as a pivot. */
const WEAK_DIAGONAL: f64 = 0.01;

/**
 * Pairs each row whose diagonal is weak with a strongly tied neighbor. Ordering a pair as one vertex puts a 2×2 pivot
 * within reach, where the row alone would be delayed. The idea is that of Duff and Pralet (2005), with a greedy
 * matching in place of their optimal one.
 */
export function pairWeakRows(graph: Graph): Grouping {
  const mate = filledIntegers(graph.size, NONE);
  const top = arenaTop;
  const diagonal = newDoubles(graph.size);
  for (let row = 0; row < graph.size; row++) diagonal[row] = abs(diagonalEntry(row)) * scale[row] * scale[row];
  const dense = denseDegree(graph);
  // Constraints come last in a KKT matrix, and they choose first.
  for (let row = graph.size - 1; row >= 0; row--) {
    if (mate[row] === NONE && diagonal[row] < WEAK_DIAGONAL) choosePartner(graph, row, diagonal, mate, dense);
  }
  release(top);
  return groupMates(mate, graph.size);
}

function choosePartner(graph: Graph, row: i32, diagonal: Doubles, mate: Integers, dense: i32): void {
  if (degreeOf(graph, row) > dense) return;
  let bestScore: f64 = 0;
  for (let k = graph.start[row], end = graph.start[row + 1]; k < end; k++) {
    const other = graph.neighbor[k];
    const degree = degreeOf(graph, other);
    const strength = graph.edgeWeight[k] as f64;
    if (mate[other] !== NONE || degree > dense || strength <= 10 * diagonal[row]) continue;
    // A weak partner gains from the pair too, and one with few neighbors brings less fill.
    const score = (strength * strength * (diagonal[other] < WEAK_DIAGONAL ? 4 : 1)) / (degree as f64);
    if (score >= bestScore) {
      bestScore = score;
      mate[row] = other;
    }
  }
  if (mate[row] !== NONE) mate[mate[row]] = row;
}
