import { matrixFromEntries, multiply, multiplyTransposed, withValues } from "../../src/linalg/sparse-matrix.js";
import { multiplySymmetric, symmetricToDense } from "../../src/linalg/symmetric-matrix.js";
import { dot, normInfinity } from "../../src/linalg/vector.js";
import { Random } from "../../src/support/random.js";

function sparseFromRows(rows, columns) {
  const entries = rows.flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i, j, value]])));
  const [row, column, value] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return matrixFromEntries(rows.length, columns, row, column, value);
}

/** A program from plain arrays. A bound may be one number for all; a missing one is infinite. */
export function programFrom(data) {
  const { gradient, hessian, outer = [], outerWeights = [], rows = [], rowPenalty } = data;
  const n = gradient.length;
  const vector = (value, length) => Float64Array.from({ length }, (_, k) => value[k] ?? value);
  const triangle = hessian?.map((row, i) => row.slice(0, i + 1));
  return {
    gradient: Float64Array.from(gradient),
    hessian: hessian && {
      lower: sparseFromRows(triangle, n),
      outer: sparseFromRows(outer, n),
      outerWeights: Float64Array.from(outerWeights),
    },
    matrix: sparseFromRows(rows, n),
    rowLower: vector(data.rowLower ?? -Infinity, rows.length),
    rowUpper: vector(data.rowUpper ?? Infinity, rows.length),
    lower: vector(data.lower ?? -Infinity, n),
    upper: vector(data.upper ?? Infinity, n),
    rowPenalty: rowPenalty && vector(rowPenalty, rows.length),
  };
}

/** A seeded program that mixes the traits solvers find hard. `traits` tells which it has. */
export function randomProgram(seed, largest = 10, fixedTraits = {}) {
  const random = new Random(seed);
  const chance = (probability) => random.uniform() < probability;
  const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
  const traits = {
    curvature: ["none", "definite", "singular", "indefinite"][random.integer(4)],
    degenerate: chance(0.5),
    scaled: chance(0.3),
    elastic: chance(0.3),
    feasible: chance(0.75),
    boxed: chance(0.75),
    atOrigin: chance(0.3),
    ...fixedTraits,
  };
  const n = 1 + random.integer(largest);
  const density = Math.min(1, random.uniform(1.5, 6) / n);
  const number = () => (traits.degenerate ? random.integer(5) - 2 : random.normal());
  const sparseRow = () => list(n, () => (chance(density) ? number() : 0));
  const gap = () => (traits.degenerate && chance(0.6) ? 0 : Math.abs(number()));
  const power = (low, high) => (traits.scaled ? 10 ** random.uniform(low, high) : 1);
  const [length, cost] = [power(-10, 3), power(-10, 12)];
  const point = list(n, () => (traits.atOrigin ? 0 : number()));

  const rows = [];
  for (let i = random.integer(2 * n + 1); i > 0; i--) {
    const [first, second] = [rows[random.integer(rows.length)], rows[random.integer(rows.length)]];
    rows.push(first && chance(0.15) ? first.map((value, j) => value + 2 * second[j]) : sparseRow());
  }
  const rowScale = rows.map(() => power(-10, 12));
  const rowBounds = rows.map((row, i) => {
    const center = dot(row, point) + (traits.feasible || chance(0.7) ? 0 : 3 * number());
    const gaps = [
      [0, 0],
      [gap(), Infinity],
      [Infinity, gap()],
      [gap(), gap()],
    ][random.integer(4)];
    return [center - gaps[0], center + gaps[1]].map((bound) => bound * rowScale[i] * length);
  });

  const terms = list(traits.curvature === "singular" ? random.integer(n) : n, sparseRow);
  const signs = terms.map(() => ((traits.curvature === "indefinite" && chance(0.4) ? -1 : 1) * cost) / length);
  const outerCount = chance(0.3) ? Math.min(2, terms.length) : 0;
  const hessian = list(n, (i) => list(n, (j) => (i === j && traits.curvature === "definite" ? cost / length : 0)));
  for (let k = outerCount; k < terms.length; k++) {
    terms[k].forEach((a, i) => {
      for (let j = 0; a !== 0 && j < n; j++) hessian[i][j] += signs[k] * a * terms[k][j];
    });
  }
  const room = () => (!traits.boxed && chance(0.6) ? Infinity : chance(0.5) ? gap() : 5);
  const program = programFrom({
    gradient: list(n, () => (chance(traits.degenerate ? 0.5 : 0.9) ? cost * number() : 0)),
    hessian: traits.curvature === "none" ? undefined : hessian,
    outer: terms.slice(0, outerCount),
    outerWeights: signs.slice(0, outerCount),
    rows: rows.map((row, i) => row.map((value) => value * rowScale[i])),
    rowLower: rowBounds.map((bounds) => bounds[0]),
    rowUpper: rowBounds.map((bounds) => bounds[1]),
    lower: point.map((value) => (value - room()) * length),
    upper: point.map((value) => (value + room()) * length),
    rowPenalty: traits.elastic
      ? rowScale.map((scale) => (chance(0.6) ? (Math.abs(number()) * cost) / scale : Infinity))
      : undefined,
  });
  return { program, traits, length, guess: Int8Array.from(list(n + rows.length, () => random.integer(3) - 1)) };
}

/** The linear program that an `infeasible` answer claims to solve. */
export function leastViolationProgram(program) {
  const rowPenalty = program.rowLower.map((_, i) => ((program.rowPenalty?.[i] ?? Infinity) === Infinity ? 1 : 0));
  return { ...program, hessian: undefined, gradient: program.gradient.map(() => 0), rowPenalty };
}

/** The objective with its penalties. */
export function penalizedObjective({ gradient, hessian, matrix, rowLower, rowUpper, rowPenalty }, x) {
  const cost = (value, i) =>
    rowPenalty?.[i] < Infinity ? rowPenalty[i] * Math.max(0, rowLower[i] - value, value - rowUpper[i]) : 0;
  const smooth = dot(gradient, x) + (hessian ? 0.5 * dot(x, multiplySymmetric(hessian, x)) : 0);
  return multiply(matrix, x).reduce((sum, value, i) => sum + cost(value, i), smooth);
}

const absolute = (matrix) => withValues(matrix, matrix.values.map(Math.abs));

/**
 * The first of the first-order conditions that an `optimal` or `infeasible` answer breaks, or undefined.
 * Errors are measured against `length`, by default the answer's own.
 */
export function firstOrderFault(original, solution, tolerance = 1e-9, length = 0) {
  const program = solution.status === "infeasible" ? leastViolationProgram(original) : original;
  const { gradient, hessian, matrix, lower, upper, rowLower, rowUpper, rowPenalty } = program;
  const { x, rowMultipliers, boundMultipliers, activeSet, unmetRows } = solution;
  const sizes = new Float64Array(x.length).fill(Math.max(length, normInfinity(x)));
  const activity = multiply(matrix, x);
  const rowSizes = multiply(absolute(matrix), sizes);
  for (let i = 0; i < matrix.rows; i++) {
    const slack = tolerance * rowSizes[i];
    const penalty = rowPenalty?.[i] ?? Infinity;
    const multiplier = rowMultipliers[i];
    const side = activity[i] < rowLower[i] - slack ? -1 : activity[i] > rowUpper[i] + slack ? 1 : 0;
    if (side !== 0 && penalty === Infinity)
      return `row ${i} is violated: ${activity[i]}, [${rowLower[i]}, ${rowUpper[i]}]`;
    if (side !== 0 && unmetRows[i] !== side) return `row ${i} is not reported as unmet`;
    if (side !== 0 && multiplier !== -side * penalty) return `row ${i} does not pay its penalty`;
    if (!(Math.abs(multiplier) <= penalty)) return `row ${i} pays more than its penalty`;
    if (multiplier > 0 && activity[i] > rowLower[i] + slack) return `row ${i} is off its lower bound`;
    if (multiplier < 0 && activity[i] < rowUpper[i] - slack) return `row ${i} is off its upper bound`;
  }
  const curved = hessian ? multiplySymmetric(hessian, x) : x.map(() => 0);
  const pull = multiplyTransposed(matrix, rowMultipliers);
  const absoluteHessian = hessian && {
    lower: absolute(hessian.lower),
    outer: absolute(hessian.outer),
    outerWeights: hessian.outerWeights.map(Math.abs),
  };
  const scale =
    normInfinity(gradient) +
    normInfinity(multiplyTransposed(absolute(matrix), rowMultipliers.map(Math.abs))) +
    (hessian ? normInfinity(multiplySymmetric(absoluteHessian, sizes)) : 0);
  for (let j = 0; j < x.length; j++) {
    if (!(x[j] >= lower[j] && x[j] <= upper[j])) return `x[${j}] is outside its bounds`;
    if (activeSet[j] !== 0 && x[j] !== (activeSet[j] < 0 ? lower : upper)[j]) return `x[${j}] is off its held bound`;
    const distance = boundMultipliers[j] > 0 ? x[j] - lower[j] : boundMultipliers[j] < 0 ? upper[j] - x[j] : 0;
    if (distance > tolerance * sizes[j]) return `x[${j}] has a multiplier off its bound`;
    const residual = gradient[j] + curved[j] - pull[j] - boundMultipliers[j];
    if (!(Math.abs(residual) <= tolerance * scale)) return `x[${j}] is not stationary: ${residual / scale}`;
  }
  return undefined;
}

/** Whether H is positive semidefinite where no active constraint changes: Cholesky on PHP + εI, P the projector. */
export function meetsSecondOrder({ hessian, matrix, lower, upper, rowLower, rowUpper }, { x }, length) {
  if (!hessian) return true;
  const n = x.length;
  const unit = (j) => x.map((_, k) => (k === j ? 1 : 0));
  const near = (value, bounds, scale) => bounds.some((bound) => Math.abs(value - bound) <= 1e-9 * scale * length);
  const normals = Array.from(x, (_, j) => unit(j)).filter((_, j) => near(x[j], [lower[j], upper[j]], 1));
  for (let i = 0; i < matrix.rows; i++) {
    const row = multiplyTransposed(
      matrix,
      rowLower.map((_, k) => (k === i ? 1 : 0)),
    );
    if (near(dot(row, x), [rowLower[i], rowUpper[i]], normInfinity(row))) normals.push(row);
  }
  const basis = [];
  const extend = (vector) => {
    let rest = vector;
    for (const known of [...basis, ...basis]) {
      const overlap = dot(known, rest);
      rest = rest.map((value, j) => value - overlap * known[j]);
    }
    const norm = Math.sqrt(dot(rest, rest));
    if (norm > 1e-9 * normInfinity(vector)) basis.push(rest.map((value) => value / norm));
  };
  normals.forEach(extend);
  const rank = basis.length;
  for (let j = 0; j < n; j++) extend(unit(j));
  const free = basis.slice(rank);
  const shift = 1e-8 * normInfinity(symmetricToDense(hessian)) + 1e-300;
  const reduced = free.map((z) => free.map((other) => dot(other, multiplySymmetric(hessian, z))));
  for (let k = 0; k < free.length; k++) {
    const pivot = reduced[k][k] + shift;
    if (!(pivot > 0)) return false;
    for (let i = k + 1; i < free.length; i++) {
      for (let j = k + 1; j < free.length; j++) reduced[i][j] -= (reduced[i][k] * reduced[k][j]) / pivot;
    }
  }
  return true;
}
