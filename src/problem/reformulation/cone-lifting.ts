import { Degree, type Functions, type SecondDerivatives } from "../../expression/functions.js";
import { axisOf, type Cone, radius } from "../../linalg/cone.js";
import { patternFromEntries, rowIndices, type SparsePattern, withValues } from "../../linalg/sparse-matrix.js";
import { padded, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { extended, project } from "../../linalg/vector.js";
import { Point } from "../point.js";
import type { Problem } from "../problem.js";
import { type Reformulation, unchanged } from "./reformulation.js";

/** factor·v[first]·v[second], added to a row. `second` is −1 in a linear term. */
type Term = readonly [row: number, factor: number, first: number, second: number];

/**
 * A smooth problem for one with cones. Each cone ‖ū‖ ≤ uₙ becomes ū = t·w, uₙ = t, t ≥ 0 and ‖w‖² ≤ 1 in new variables.
 * Unlike the norm or its square, this has derivatives and multipliers at the apex, and those of the cone's rows are
 * its dual. At t = 0 it may be stationary for one w alone, so only the final check of the cone itself counts.
 */
export function liftCones(problem: Problem): Reformulation {
  const { cones } = problem;
  if (!cones?.length) return unchanged(problem);
  const [variables, rows] = [problem.start.length, problem.constraintLower.length];
  const size = cones.reduce((sum, cone) => sum + cone.length, variables);
  const start = extended(problem.start, size);
  const lower = extended(problem.lower, size, -Infinity);
  const constraintLower = extended(problem.constraintLower, rows + cones.length, -Infinity);
  const constraintUpper = extended(problem.constraintUpper, rows + cones.length, 1);
  const duals = problem.startMultipliers?.constraints;
  const multipliers = duals && extended(duals, rows + cones.length);
  const bounds = problem.startMultipliers?.bounds && extended(problem.startMultipliers.bounds, size);
  const values = new Point(problem, project(problem.start, problem.lower, problem.upper)).constraints;
  const terms: Term[] = [];

  let first = variables;
  for (const [index, cone] of cones.entries()) {
    const height = first + cone.length - 1;
    const { t, w } = liftedStart(cone, values, duals);
    for (let k = 0; k < cone.length - 1; k++) {
      terms.push([cone[k], -1, first + k, height], [rows + index, 1, first + k, first + k]);
      start[first + k] = w(cone[k]);
    }
    terms.push([axisOf(cone), -1, height, -1]);
    [start[height], lower[height]] = [t, 0];
    for (const row of cone) constraintLower[row] = constraintUpper[row] = 0;
    if (multipliers) multipliers[rows + index] = (-t * radius(multipliers, cone)) / 2;
    first += cone.length;
  }

  return {
    problem: {
      start,
      lower,
      upper: extended(problem.upper, size, Infinity),
      constraintLower,
      constraintUpper,
      startMultipliers: problem.startMultipliers && { constraints: multipliers, bounds },
      functions: withTerms(problem.functions, terms, size, rows + cones.length),
    },
    undo: (estimate) => ({ x: estimate.x.slice(0, variables), multipliers: estimate.multipliers.slice(0, rows) }),
  };
}

/** With duals, an apex is kept, and w aims where the objective would gain most. Without, t starts clear of it. */
function liftedStart(cone: Cone, values: Float64Array, duals?: Float64Array): { t: number; w(row: number): number } {
  const reach = Math.max(radius(values, cone), values[axisOf(cone)], duals ? 0 : 1);
  if (reach > 1e-6 && reach < Infinity) return { t: reach, w: (row) => values[row] / reach };
  return { t: duals ? 0 : 1, w: (row) => (duals ? -duals[row] / radius(duals, cone) || 0 : 0) };
}

/** The pattern with more rows, columns and entries, and the position in it of each old entry and then each new one. */
function enlarged(
  old: SparsePattern,
  rows: number,
  columns: number,
  entries: readonly (readonly [row: number, column: number])[],
): ReturnType<typeof patternFromEntries> {
  const [entryRow, entryColumn] = [rowIndices(old), old.columnIndex].map((known, side) => {
    const all = new Int32Array(known.length + entries.length);
    all.set(known);
    for (const [k, entry] of entries.entries()) all[known.length + k] = entry[side];
    return all;
  });
  return patternFromEntries(rows, columns, entryRow, entryColumn);
}

/** The functions with more variables and rows, and these terms added. */
function withTerms(inner: Functions, terms: readonly Term[], size: number, rowCount: number): Functions {
  const { rows, columns } = inner.jacobianPattern;
  const own = (v: Float64Array): Float64Array => v.subarray(0, columns);
  const products = terms.filter((term) => term[3] >= 0);
  // The derivative of a term with respect to `first` is that term without it.
  const slopes = [...terms, ...products.map(([row, factor, first, second]): Term => [row, factor, second, first])];
  const { pattern, position } = enlarged(
    inner.jacobianPattern,
    rowCount,
    size,
    slopes.map(([row, , first]) => [row, first]),
  );
  const innerJacobian = withValues(inner.jacobianPattern).values;
  const constraintDegree = new Uint8Array(rowCount).fill(Degree.Linear);
  constraintDegree.set(inner.constraintDegree);
  for (const [row] of products) constraintDegree[row] = Math.max(constraintDegree[row], Degree.Quadratic);

  const liftHessian = (hessian: SecondDerivatives): SecondDerivatives => {
    let layout: { matrix: SymmetricMatrix; pattern: SparsePattern; position: Int32Array } | undefined;
    const layOut = (): NonNullable<typeof layout> => {
      const matrix = hessian.allocate();
      const entries = products.map(([, , first, second]) => [second, first] as const);
      return { matrix, ...enlarged(matrix.lower, size, size, entries) };
    };
    return {
      allocate() {
        layout ??= layOut();
        return { ...padded(hessian.allocate(), size), lower: withValues(layout.pattern) };
      },
      evaluate(v, objectiveWeight, weights, out) {
        layout ??= layOut();
        const { matrix, position } = layout;
        hessian.evaluate(own(v), objectiveWeight, weights.subarray(0, rows), matrix);
        out.outer.values.set(matrix.outer.values);
        out.outerWeights.set(matrix.outerWeights);
        let entry = 0;
        for (const value of matrix.lower.values) out.lower.values[position[entry++]] = value;
        for (const [row, factor, first, second] of products) {
          out.lower.values[position[entry++]] = weights[row] * factor * (first === second ? 2 : 1);
        }
      },
      multiply(v, objectiveWeight, weights, vector, out) {
        hessian.multiply(own(v), objectiveWeight, weights.subarray(0, rows), own(vector), own(out.fill(0)));
        for (const [row, factor, first, second] of slopes) {
          if (second >= 0) out[first] += weights[row] * factor * vector[second];
        }
      },
    };
  };

  return {
    objectiveDegree: inner.objectiveDegree,
    constraintDegree,
    jacobianPattern: pattern,
    objective: (v) => inner.objective(own(v)),
    gradient: (v, out) => inner.gradient(own(v), own(out.fill(0))),
    constraints(v, out) {
      inner.constraints(own(v), out.fill(0).subarray(0, rows));
      for (const [row, factor, first, second] of terms) out[row] += factor * v[first] * (second < 0 ? 1 : v[second]);
    },
    jacobian(v, values) {
      inner.jacobian(own(v), innerJacobian);
      values.fill(0);
      let entry = 0;
      for (const value of innerJacobian) values[position[entry++]] = value;
      for (const [, factor, , second] of slopes) values[position[entry++]] += factor * (second < 0 ? 1 : v[second]);
    },
    hessian: inner.hessian && liftHessian(inner.hessian),
  };
}
