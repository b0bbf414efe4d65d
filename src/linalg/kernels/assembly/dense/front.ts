// Partial LDLᵀ of one dense frontal matrix, with the threshold tests of Duff and Reid (1983) for 1×1 and 2×2 pivots.
// Within a panel a column is brought up to date only when it is tried, so a rejected pivot leaves nothing to undo.
import { type Doubles, doublesAt, exchange, from, type Integers, integersAt } from "../arrays";
import { spend } from "../host";
import { updateLower } from "./update";
import { clear, copy, formMultipliers, larger, largestMagnitude, smaller, subtractColumns } from "./vector-kernels";

const PANEL_WIDTH = 48;
/** Pivots this good are taken first. The caller's threshold applies only when the alternative is a delay. */
const PREFERRED_THRESHOLD: f64 = 0.05;
/** Below this an entry of the equilibrated matrix is zero, so that its reciprocal is safe to use. */
const UNDERFLOW: f64 = 1e-200;

let pivotThreshold: f64 = 0;
let zeroTolerance: f64 = 0;
export let negativeCount = 0;
export let zeroCount = 0;

/** The lower triangle, column-major, with stride `size`. Eliminated columns hold L. */
let matrix = doublesAt(0);
let size = 0;
/** The leading columns, which have received all their contributions and so may be pivots. */
let summed = 0;
let variables = integersAt(0);
/** For each row, the magnitude of the terms summed into its diagonal entry. */
let magnitude = doublesAt(0);
/** Columns of L·D for the pivots from `panelStart` on, which the rest of the front has yet to receive. */
let panel = doublesAt(0);
let panelStart = 0;
let eliminated = 0;
/** D⁻¹, two numbers a pivot: its diagonal entry, and the one below, nonzero where a 2×2 pivot starts. */
let inverses = doublesAt(0);

export function startPivoting(threshold: f64, tolerance: f64): void {
  pivotThreshold = threshold;
  zeroTolerance = tolerance;
  negativeCount = 0;
  zeroCount = 0;
}

/** Doubles needed from the start of a front: the matrix, room for tiles to overhang, a panel and its packed copies. */
export function frontSpace(order: i32, summedColumns: i32): f64 {
  return ((order + 4) as f64) * ((order + 4 + 3 * min(summedColumns + 1, PANEL_WIDTH)) as f64);
}

/** Eliminates as many summed columns as is stable, moves them to the front, and returns their number. */
export function factorFront(
  frontMatrix: Doubles,
  order: i32,
  summedColumns: i32,
  frontVariables: Integers,
  frontMagnitude: Doubles,
  frontInverses: Doubles,
): i32 {
  matrix = frontMatrix;
  size = order;
  summed = summedColumns;
  variables = frontVariables;
  magnitude = frontMagnitude;
  inverses = frontInverses;
  panel = from(matrix, (size + 4) * size);
  panelStart = 0;
  eliminated = 0;
  eliminateAll(larger(PREFERRED_THRESHOLD, pivotThreshold));
  if (eliminated < summed && pivotThreshold < PREFERRED_THRESHOLD) eliminateAll(pivotThreshold);
  flushPanel();
  // A root always has a pivot, unless its entries have overflowed.
  if (summed === size) while (eliminated < size) eliminateZero();
  return eliminated;
}

/** Goes round the summed columns until every one that remains has failed. */
function eliminateAll(threshold: f64): void {
  let candidate = eliminated;
  let failures = 0;
  while (failures < summed - eliminated) {
    if (eliminated - panelStart > PANEL_WIDTH - 2) flushPanel();
    if (tryPivot(candidate, threshold)) failures = 0;
    else {
      failures++;
      spend((size * 4 * PANEL_WIDTH) as f64);
    }
    candidate = max(candidate + 1, eliminated);
    if (candidate >= summed) candidate = eliminated;
  }
}

function flushPanel(): void {
  const k = eliminated;
  const depth = k - panelStart;
  if (depth > 0 && k < size) {
    const multipliers = from(matrix, panelStart * size + k);
    updateLower(from(matrix, k * size + k), multipliers, from(panel, k), size - k, depth, size, panelColumn(k));
    spend((depth as f64) * (((size - k) * (size - k)) as f64));
  }
  panelStart = k;
}

function panelColumn(k: i32): Doubles {
  return from(panel, (k - panelStart) * size);
}

/** Writes the up-to-date column j to `target`, with 0 for its diagonal entry, which it returns. */
function loadColumn(j: i32, target: Doubles): f64 {
  const k = eliminated;
  const depth = k - panelStart;
  const stored = from(matrix, j * size);
  // The unused upper triangle takes the part of the column that is stored as a row.
  for (let i = k; i < j; i++) stored[i] = matrix[i * size + j];
  const multipliers = from(matrix, panelStart * size + k);
  subtractColumns(from(target, k), from(stored, k), size - k, multipliers, from(panel, j), size, depth);
  const diagonal = target[j];
  target[j] = 0;
  return diagonal;
}

function isRoundingError(j: i32, diagonal: f64): bool {
  return abs(diagonal) <= zeroTolerance * magnitude[j] + UNDERFLOW;
}

function isNegligible(j: i32, offDiagonal: f64): bool {
  return offDiagonal <= zeroTolerance * larger(1, magnitude[j]) + UNDERFLOW;
}

/** Tries column j alone, then with the summed column to which it is most strongly tied. */
function tryPivot(j: i32, threshold: f64): bool {
  const k = eliminated;
  const column = panelColumn(k);
  const diagonal = loadColumn(j, column);
  const largest = largestMagnitude(from(column, k), size - k);
  if (isRoundingError(j, diagonal)) {
    if (isNegligible(j, largest)) {
      swap(k, j, 0);
      eliminateZero();
      return true;
    }
  } else if (abs(diagonal) >= threshold * largest) {
    if (j !== k) swap(k, j, 1);
    eliminateOne(diagonal);
    return true;
  }

  let partner = j;
  for (let i = k; i < summed; i++) if (abs(column[i]) > abs(column[partner])) partner = i;
  return partner !== j && tryPair(j, partner, diagonal, threshold);
}

function tryPair(j: i32, partner: i32, diagonal: f64, threshold: f64): bool {
  const k = eliminated;
  const first = panelColumn(k);
  const second = panelColumn(k + 1);
  const partnerDiagonal = loadColumn(partner, second);
  const offDiagonal = first[partner];
  first[partner] = 0;
  second[j] = 0;
  const firstLargest = largestMagnitude(from(first, k), size - k);
  const secondLargest = largestMagnitude(from(second, k), size - k);
  if (isRoundingError(partner, partnerDiagonal)) {
    if (isNegligible(partner, larger(secondLargest, abs(offDiagonal)))) {
      swap(k, partner, 0);
      eliminateZero();
      return true;
    }
  } else if (abs(partnerDiagonal) >= larger(0.5 * abs(offDiagonal), threshold * secondLargest)) {
    // A block ruled by one diagonal entry would hide a second pivot that may be rounding error.
    second[j] = offDiagonal;
    copy(from(first, k), from(second, k), size - k);
    swap(k, partner, 1);
    eliminateOne(partnerDiagonal);
    return true;
  }

  // Dividing by the off-diagonal first keeps the determinant from underflowing.
  const firstRatio = diagonal / offDiagonal;
  const secondRatio = partnerDiagonal / offDiagonal;
  // Only blocks with a safely negative determinant are taken. Any other has a diagonal entry that serves as well.
  if (!(firstRatio * secondRatio < 0.5) || abs(offDiagonal) < UNDERFLOW) return false;
  const coupling = 1 / (offDiagonal * (1 - firstRatio * secondRatio));
  const firstGrowth = abs(secondRatio) * firstLargest + secondLargest;
  const secondGrowth = firstLargest + abs(firstRatio) * secondLargest;
  if (!(threshold * abs(coupling) * larger(firstGrowth, secondGrowth) <= 1)) return false;

  swap(k, j, 2);
  swap(k + 1, partner === k ? j : partner, 2);
  eliminateTwo(-secondRatio * coupling, coupling, -firstRatio * coupling);
  return true;
}

/** Exchanges rows and columns p ≤ q, also in the `loaded` columns that wait at the end of the panel. */
function swap(p: i32, q: i32, loaded: i32): void {
  if (p === q) return;
  const n = size;
  for (let j = 0; j < p; j++) exchange(matrix, j * n + p, j * n + q);
  for (let j = p + 1; j < q; j++) exchange(matrix, p * n + j, j * n + q);
  for (let j = q + 1; j < n; j++) exchange(matrix, p * n + j, q * n + j);
  exchange(matrix, p * n + p, q * n + q);
  for (let t = eliminated - panelStart + loaded - 1; t >= 0; t--) exchange(panel, t * n + p, t * n + q);
  exchange(magnitude, p, q);
  exchange(variables, p, q);
}

function eliminateZero(): void {
  const k = eliminated;
  clear(from(matrix, k * size + k), size - k);
  inverses[2 * k] = 0;
  inverses[2 * k + 1] = 0;
  zeroCount++;
  // An empty panel stays empty, so that a run of zero pivots costs no updates.
  if (panelStart === k) panelStart++;
  else clear(from(panelColumn(k), k), size - k);
  eliminated++;
}

function eliminateOne(diagonal: f64): void {
  const k = eliminated++;
  const inverse = 1 / diagonal;
  storeColumn(k, inverse, k, 0);
  inverses[2 * k] = inverse;
  inverses[2 * k + 1] = 0;
  negativeCount += i32(diagonal < 0);
}

function eliminateTwo(firstInverse: f64, coupling: f64, secondInverse: f64): void {
  const k = eliminated;
  eliminated += 2;
  storeColumn(k, firstInverse, k + 1, coupling);
  storeColumn(k + 1, secondInverse, k, coupling);
  matrix[k * size + k + 1] = 0;
  inverses[2 * k] = firstInverse;
  inverses[2 * k + 1] = coupling;
  inverses[2 * k + 2] = secondInverse;
  inverses[2 * k + 3] = 0;
  negativeCount++;
}

/** Forms column k of L, below the pivot, from panel columns k and `other`. */
function storeColumn(k: i32, ownFactor: f64, other: i32, otherFactor: f64): void {
  const first = eliminated;
  formMultipliers(
    from(matrix, k * size + first),
    from(panelColumn(k), first),
    ownFactor,
    from(panelColumn(other), first),
    otherFactor,
    from(magnitude, first),
    smaller(1, magnitude[k]),
    size - first,
  );
}
