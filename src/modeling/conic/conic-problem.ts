import { Degree, type Functions } from "../../expression/functions.js";
import type { Cone } from "../../linalg/cone.js";
import { matrixFromEntries, multiply, rowIndices, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { multiplyLower, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { combine, dot, equal, extended, filled, scaled } from "../../linalg/vector.js";
import type { Problem } from "../../problem/problem.js";
import { describe, finiteVector, isList, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { fieldsOf, readMatrix, readSymmetric } from "./matrices.js";

const NO_ENTRIES = { rows: [], columns: [], values: [] };

/** The rows of the problem are the equalities, and then one for each of the `members`, the variables in cones. */
export function readConicProblem(input: unknown): { problem: Problem; quadratic: SparseMatrix; members: number[] } {
  const given = fieldsOf(input, "problem", ["quadratic", "linear", "cones", "equalities", "start"]);
  const linear = finiteVector(given.linear, "problem.linear");
  const size = linear.length;
  if (size === 0) throw new TamisError("problem.linear must have an entry for each variable, but is empty.");
  const { equalities = { matrix: [], values: [] }, quadratic: square = NO_ENTRIES } = given;
  const { matrix, values } = fieldsOf(equalities, "problem.equalities", ["matrix", "values"]);
  const targets = finiteVector(values, "problem.equalities.values");
  const { lower, cones, members } = readCones(given.cones, size, targets.length);
  const start = given.start === undefined ? filled(size, 0) : finiteVector(given.start, "problem.start", size);
  const a = readMatrix(matrix, "problem.equalities.matrix", targets.length, size);
  const quadratic = readSymmetric(square, "problem.quadratic", size);

  const rows = a.rows + members.length;
  const jacobian = matrixFromEntries(
    rows,
    size,
    [...rowIndices(a), ...members.map((_, k) => a.rows + k)],
    [...a.columnIndex, ...members],
    extended(a.values, a.values.length + members.length, 1),
  );
  const problem: Problem = {
    start,
    lower,
    upper: filled(size, Infinity),
    constraintLower: extended(targets, rows, -Infinity),
    constraintUpper: extended(targets, rows, Infinity),
    cones,
    constraintName: (i) => (i < a.rows ? `equality ${i}` : `the cone of x[${members[i - a.rows]}]`),
    functions: quadraticFunctions(quadratic, linear, jacobian),
  };
  return { problem, quadratic, members };
}

function readCones(
  list: unknown,
  size: number,
  firstRow: number,
): { lower: Float64Array; cones: Cone[]; members: number[] } {
  if (!isList(list)) throw new TamisError(`problem.cones must be an array, but is ${describe(list)}.`);
  const [lower, cones, members] = [filled(size, -Infinity), [] as Cone[], [] as number[]];
  let first = 0;
  for (let index = 0; index < list.length; index++) {
    const block = list[index];
    const keys = isRecord(block) ? Object.keys(block) : [];
    const kind = keys.length === 1 && ["free", "nonnegative"].includes(keys[0]) ? keys[0] : undefined;
    const count = kind && isRecord(block) ? block[kind] : block;
    if (typeof count !== "number" || !Number.isInteger(count) || count < (kind ? 0 : 1)) {
      const expected = "a positive whole number, { nonnegative: count } or { free: count }";
      throw new TamisError(`problem.cones[${index}] must be ${expected}, but has ${describe(count)}.`);
    }
    if (kind === "nonnegative" || (!kind && count === 1)) lower.fill(0, first, first + count);
    else if (!kind && first + count <= size) {
      cones.push(Int32Array.from({ length: count }, (_, k) => firstRow + members.push(first + k) - 1));
    }
    first += count;
  }
  if (first !== size) throw new TamisError(`problem.cones cover ${first} variables, but problem.linear has ${size}.`);
  return { lower, cones, members };
}

function quadraticFunctions(lower: SparseMatrix, linear: Float64Array, jacobian: SparseMatrix): Functions {
  // One product serves both the objective and the gradient.
  const [lastX, lastProduct] = [filled(linear.length, 0), filled(linear.length, 0)];
  const product = (x: Float64Array): Float64Array => {
    if (!equal(x, lastX)) multiplyLower(lower, x, lastProduct);
    lastX.set(x);
    return lastProduct;
  };
  return {
    objectiveDegree: lower.values.length > 0 ? Degree.Quadratic : Degree.Linear,
    constraintDegree: new Uint8Array(jacobian.rows).fill(Degree.Linear),
    jacobianPattern: jacobian,
    objective: (x) => dot(linear, x) + dot(x, product(x)) / 2,
    gradient: (x, out) => combine(linear, 1, product(x), out),
    constraints: (x, out) => multiply(jacobian, x, out),
    jacobian: (_, values) => values.set(jacobian.values),
    hessian: {
      allocate: () => symmetricFromLower(withValues(lower)),
      evaluate: (_, weight, __, out) => scaled(weight, lower.values, out.lower.values),
      multiply: (_, weight, __, vector, out) => scaled(weight, multiplyLower(lower, vector, out), out),
    },
  };
}
