import { clamp } from "../linalg/vector.js";
import type { ProblemData } from "../problem/problem.js";
import type { Minimum } from "../problem/result.js";
import { Random } from "../support/random.js";

/** Where a variable has no bound, starts reach this many times max(1, |its start|) from its start. */
const REACH = 10;

/**
 * The problem's own start, and then a Latin hypercube over the bounds: each variable visits each of count − 1 equal
 * slices of its range once. Each visits them with its own stride, so memory does not grow with the count.
 */
export function* startingPoints(
  { start, lower, upper }: ProblemData,
  count: number,
  seed: number,
): Generator<Float64Array> {
  yield start;
  const slices = count - 1;
  if (slices === 0) return;
  const random = new Random(seed);
  const offsets = start.map(() => random.integer(slices));
  const strides = start.map(() => {
    let stride = 1 + random.integer(slices);
    while (greatestCommonDivisor(stride, slices) > 1) stride++;
    return stride;
  });
  for (let k = 0; k < slices; k++) {
    yield start.map((given, j) => {
      const centre = clamp(given, lower[j], upper[j]);
      const reach = REACH * Math.max(1, Math.abs(centre));
      const low = Number.isFinite(lower[j]) ? lower[j] : centre - reach;
      const high = Number.isFinite(upper[j]) ? upper[j] : centre + reach;
      const slice = (offsets[j] + k * strides[j]) % slices;
      return low + ((high - low) * (slice + random.uniform())) / slices;
    });
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Groups the answers that are one point to three digits, best first. `sense` is −1 when maximizing. */
export function distinctMinima(answers: readonly Omit<Minimum, "count">[], sense: number): Minimum[] {
  const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-3 * Math.max(1, Math.abs(a));
  const minima: Minimum[] = [];
  for (const { x, objective } of [...answers].sort((a, b) => sense * (a.objective - b.objective))) {
    const same = minima.find(
      (known) => isClose(known.objective, objective) && known.x.every((value, j) => isClose(value, x[j])),
    );
    if (same) same.count++;
    else minima.push({ x, objective, count: 1 });
  }
  return minima;
}
