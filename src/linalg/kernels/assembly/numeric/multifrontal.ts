// The numeric phase of the multifrontal method (Duff and Reid, 1983).
// A front lists the columns its children delayed, then its own, then its other rows in elimination order.
// A child's rows keep their order in its parent, so a lower triangle is always added to a lower triangle.
import { arenaTop, newDoubles, newIntegers } from "../arena";
import { addressOf, type Doubles, doublesAt, from, type Integers, integersAt } from "../arrays";
import { factorFront, frontSpace, startPivoting } from "../dense/front";
import { add, clear, copy } from "../dense/vector-kernels";
import { spend } from "../host";
import { matrixSize, matrixValue, scale } from "../matrix";
import { frontWork } from "../ordering/elimination-tree";
import {
  childCount,
  entryRow,
  entrySource,
  entryStart,
  nodeCount,
  pivotOrder,
  pivotStart,
  rowStart,
  rows,
} from "../symbolic/assembly-tree";
import { type Block, blockAt, blockBytes, clearStack, makeRoom, popBlock, pushBlock, topBlock } from "./blocks";

/** Up to this order, simple loops beat those that first arrange the work. */
export const SMALL_FRONT = 16;
/** What handling a front costs beyond its arithmetic, in operations. */
const FRONT_OVERHEAD: f64 = 2000;

/** For each variable, the magnitude of the terms summed into its diagonal entry so far. */
let magnitude = doublesAt(0);
/** For each variable of the current front, its row there. */
let position = integersAt(0);
/** D⁻¹ in the order in which pivots were taken, as front.ts lays it out. */
export let inverses = doublesAt(0);
/** A number for each row of a front. */
export let scratch = doublesAt(0);
export let firstFront = blockAt(0);
export let lastFront = blockAt(0);
export let pivotCount = 0;
export let factorSize: f64 = 0;
/** Σ order² over the pivots: about the operations of the latest factorization. */
export let work: f64 = 0;

export function allocateWorkspace(): void {
  magnitude = newDoubles(matrixSize);
  position = newIntegers(matrixSize);
  inverses = newDoubles(2 * matrixSize);
  scratch = newDoubles(matrixSize);
}

/** False as soon as delayed pivots would take the work past `budget`, or memory runs out. */
export function factor(threshold: f64, zeroTolerance: f64, budget: f64): bool {
  clearStack();
  firstFront = blockAt(arenaTop);
  if (!makeRoom((changetype<usize>(firstFront) as f64) + blockBytes(0, 0))) return false;
  startPivoting(threshold, zeroTolerance);
  clear(magnitude, matrixSize);
  pivotCount = 0;
  factorSize = 0;
  work = 0;
  lastFront = firstFront;
  lastFront.above = 0;
  for (let node = 0; node < nodeCount; node++) if (!factorNode(node, budget)) return false;
  return true;
}

function factorNode(node: i32, budget: f64): bool {
  let delayed = 0;
  for (let child = topBlock(), k = childCount[node]; k > 0; k--, child = child.next) delayed += child.columns;
  const summed = delayed + pivotStart[node + 1] - pivotStart[node];
  const order = summed + rowStart[node + 1] - rowStart[node];
  work += frontWork(summed, order - summed);
  if (work > budget) return false;

  const front = lastFront.next;
  const start = changetype<usize>(front);
  if (!makeRoom((start as f64) + blockBytes(order, frontSpace(order, summed)))) return false;
  front.below = (start - changetype<usize>(lastFront)) as u32;
  front.order = order;
  assemble(front, node, delayed);

  const variables = front.variables;
  for (let i = 0; i < order; i++) scratch[i] = magnitude[variables[i]];
  const eliminated = factorFront(front.values, order, summed, variables, scratch, from(inverses, 2 * pivotCount));
  for (let i = eliminated; i < order; i++) magnitude[variables[i]] = scratch[i];
  front.columns = eliminated;
  pivotCount += eliminated;
  if (order > summed && !pushContribution(front, summed - eliminated)) return false;
  packFactor(front);
  lastFront = front;
  spend(FRONT_OVERHEAD + 10 * (order as f64) * (order as f64));
  return true;
}

/** Lists the front's variables and sums into it the matrix's own entries and the children's contributions. */
function assemble(front: Block, node: i32, delayed: i32): void {
  const order = front.order;
  const variables = front.variables;
  const matrix = front.values;
  const firstPivot = pivotStart[node];
  const endPivot = pivotStart[node + 1];
  let count = 0;
  for (let child = topBlock(); count < delayed; child = child.next) {
    for (let i = 0; i < child.columns; i++) variables[count++] = child.variables[i];
  }
  for (let pivot = firstPivot; pivot < endPivot; pivot++) variables[count++] = pivotOrder[pivot];
  for (let k = rowStart[node]; count < order; k++) variables[count++] = rows[k];
  for (let i = 0; i < order; i++) position[variables[i]] = i;

  if (order <= SMALL_FRONT) clear(matrix, order * order);
  else for (let j = 0; j < order; j++) clear(from(matrix, j * order + j), order - j);

  for (let pivot = firstPivot, j = delayed; pivot < endPivot; pivot++, j++) {
    const column = from(matrix, j * order);
    const variable = pivotOrder[pivot];
    const factor = scale[variable];
    for (let k = entryStart[pivot], end = entryStart[pivot + 1]; k < end; k++) {
      const row = entryRow[k];
      column[position[row]] = matrixValue[entrySource[k]] * factor * scale[row];
    }
    magnitude[variable] += abs(column[j]);
  }
  for (let k = childCount[node]; k > 0; k--) {
    addContribution(matrix, order, topBlock());
    popBlock();
  }
}

function addContribution(matrix: Doubles, stride: i32, child: Block): void {
  const order = child.order;
  const target = child.variables;
  for (let i = 0; i < order; i++) target[i] = position[target[i]];
  // For each of the child's rows, the end of the run of rows that are also consecutive in the parent.
  const runEnd = changetype<Integers>(scratch);
  let runs = 0;
  if (order > SMALL_FRONT) {
    for (let i = order - 1; i >= 0; i--) {
      const continues = i + 1 < order && target[i + 1] === target[i] + 1;
      runEnd[i] = continues ? runEnd[i + 1] : i + 1;
      runs += i32(!continues);
    }
  }
  const hasLongRuns = order > SMALL_FRONT && 5 * runs < order;
  let source = child.values;
  for (let j = 0; j < order; j++) {
    const column = from(matrix, target[j] * stride);
    if (hasLongRuns)
      for (let i = j; i < order; i = runEnd[i]) add(from(column, target[i]), from(source, i), runEnd[i] - i);
    else for (let i = j; i < order; i++) column[target[i]] += source[i];
    source = from(source, order - j - 1);
  }
}

/** Moves what was not eliminated to the stack. False if memory has run out. */
function pushContribution(front: Block, delayed: i32): bool {
  const stride = front.order;
  const first = front.columns;
  const order = stride - first;
  const matrix = front.values;
  const bytes = blockBytes(order, ((order * (order + 1)) >> 1) as f64);
  if (!makeRoom((addressOf(matrix, stride * stride) as f64) + bytes)) return false;
  const block = pushBlock(bytes as u32);
  block.order = order;
  block.columns = delayed;
  for (let i = 0; i < order; i++) block.variables[i] = front.variables[first + i];
  let target = block.values;
  for (let j = first; j < stride; j++) {
    copy(target, from(matrix, j * stride + j), stride - j);
    target = from(target, stride - j);
  }
  return true;
}

/** Closes up the columns of L, without their unit diagonal, where they lie. */
function packFactor(front: Block): void {
  const order = front.order;
  const matrix = front.values;
  let count = 0;
  for (let j = 0; j < front.columns; j++) {
    copy(from(matrix, count), from(matrix, j * order + j + 1), order - j - 1);
    count += order - j - 1;
  }
  front.above = (addressOf(matrix, count) - changetype<usize>(front)) as u32;
  factorSize += (count + front.columns) as f64;
}
