import { Degree, type Functions, type SecondDerivatives } from "../../expression/functions.js";
import { axisOf, type Cone, projectOntoCones, radialDot, radius } from "../../linalg/cone.js";
import { patternFromEntries, rowIndices, type SparsePattern, withValues } from "../../linalg/sparse-matrix.js";
import { padded, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { extended, project } from "../../linalg/vector.js";
import { Point } from "../point.js";
import type { Problem } from "../problem.js";
import { type Reformulation, unchanged } from "./reformulation.js";

/** How near the apex a cone may come. */
const LOWEST_AXIS = 1e-10;

type Entry = readonly [row: number, column: number];

/**
 * A smooth problem for one with cones. The rows of a cone are set equal to new variables (s̄, t), and a new row asks
 * for t − ‖s̄‖²/t ≥ 0. Unlike the norm this is smooth on the axis, and unlike its square it is concave, so a convex
 * problem stays convex. The multipliers of the cone's own rows are its dual.
 */
export function liftCones(problem: Problem): Reformulation {
  const { cones } = problem;
  if (!cones?.length) return unchanged(problem);
  const [variables, rows] = [problem.start.length, problem.constraintLower.length];
  let size = variables;
  const slacks = cones.map((cone) => cone.map(() => size++));
  const start = extended(problem.start, size);
  const lower = extended(problem.lower, size, -Infinity);
  const constraintLower = extended(problem.constraintLower, rows + cones.length);
  const constraintUpper = extended(problem.constraintUpper, rows + cones.length, Infinity);
  const guess = problem.startMultipliers;
  const multipliers = guess?.constraints && extended(guess.constraints, rows + cones.length);
  const { constraints } = new Point(problem, project(problem.start, problem.lower, problem.upper));
  const values = projectOntoCones(
    constraints.map((value) => (Number.isFinite(value) ? value : 0)),
    cones,
  );
  for (const [index, cone] of cones.entries()) {
    const height = axisOf(slacks[index]);
    for (const [k, row] of cone.entries()) {
      start[slacks[index][k]] = values[row];
      constraintLower[row] = constraintUpper[row] = 0;
    }
    lower[height] = LOWEST_AXIS;
    if (multipliers) multipliers[rows + index] = radius(multipliers, cone) / 2;
    else start[height] += 1;
  }

  return {
    problem: {
      start,
      lower,
      upper: extended(problem.upper, size, Infinity),
      constraintLower,
      constraintUpper,
      startMultipliers: guess && { constraints: multipliers, bounds: guess.bounds && extended(guess.bounds, size) },
      functions: liftFunctions(problem.functions, cones, slacks, size),
    },
    undo: (estimate) => ({ x: estimate.x.slice(0, variables), multipliers: estimate.multipliers.slice(0, rows) }),
  };
}

/** The pattern with more rows, columns and entries, and the position in it of each old entry and then each new one. */
function enlarged(
  old: SparsePattern,
  rows: number,
  columns: number,
  entries: readonly Entry[],
): ReturnType<typeof patternFromEntries> {
  const [entryRow, entryColumn] = [rowIndices(old), old.columnIndex].map((known, side) => [
    ...known,
    ...entries.map((entry) => entry[side]),
  ]);
  return patternFromEntries(rows, columns, entryRow, entryColumn);
}

function liftFunctions(inner: Functions, cones: readonly Cone[], slacks: readonly Cone[], size: number): Functions {
  const { rows, columns } = inner.jacobianPattern;
  const own = (v: Float64Array): Float64Array => v.subarray(0, columns);
  const entries = slacks.flatMap((slack, index) =>
    [...slack].flatMap((j, k): Entry[] => [
      [cones[index][k], j],
      [rows + index, j],
    ]),
  );
  const { pattern, position } = enlarged(inner.jacobianPattern, rows + cones.length, size, entries);
  const innerJacobian = withValues(inner.jacobianPattern).values;
  const constraintDegree = new Uint8Array(pattern.rows).fill(Degree.General);
  constraintDegree.set(inner.constraintDegree);

  return {
    objectiveDegree: inner.objectiveDegree,
    constraintDegree,
    jacobianPattern: pattern,
    objective: (v) => inner.objective(own(v)),
    gradient: (v, out) => inner.gradient(own(v), own(out.fill(0))),
    constraints(v, out) {
      inner.constraints(own(v), out.subarray(0, rows));
      for (const [index, slack] of slacks.entries()) {
        for (const [k, j] of slack.entries()) out[cones[index][k]] -= v[j];
        out[rows + index] = v[axisOf(slack)] - radialDot(v, v, slack) / v[axisOf(slack)];
      }
    },
    jacobian(v, values) {
      inner.jacobian(own(v), innerJacobian);
      let entry = 0;
      for (const value of innerJacobian) values[position[entry++]] = value;
      for (const slack of slacks) {
        const axis = axisOf(slack);
        for (const j of slack) {
          values[position[entry++]] = -1;
          values[position[entry++]] = j === axis ? 1 + radialDot(v, v, slack) / v[j] ** 2 : (-2 * v[j]) / v[axis];
        }
      }
    },
    hessian: inner.hessian && liftHessian(inner.hessian, slacks, rows, columns, size),
  };
}

function liftHessian(
  hessian: SecondDerivatives,
  slacks: readonly Cone[],
  rows: number,
  columns: number,
  size: number,
): SecondDerivatives {
  /** Visits the lower triangle of the new rows' weighted Hessians, always in the same order. */
  const visit = (v: Float64Array, weights: Float64Array, add: (i: number, j: number, value: number) => void): void => {
    for (const [index, slack] of slacks.entries()) {
      const axis = axisOf(slack);
      const bend = (-2 * weights[rows + index]) / v[axis];
      for (const j of slack.subarray(0, -1)) {
        add(j, j, bend);
        add(axis, j, (-bend * v[j]) / v[axis]);
      }
      add(axis, axis, (bend * radialDot(v, v, slack)) / v[axis] ** 2);
    }
  };
  let layout: { matrix: SymmetricMatrix; pattern: SparsePattern; position: Int32Array } | undefined;
  const layOut = (): NonNullable<typeof layout> => {
    const [matrix, entries] = [hessian.allocate(), [] as Entry[]];
    visit(new Float64Array(size), new Float64Array(rows + slacks.length), (i, j) => entries.push([i, j]));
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
      hessian.evaluate(v.subarray(0, columns), objectiveWeight, weights.subarray(0, rows), matrix);
      out.outer.values.set(matrix.outer.values);
      out.outerWeights.set(matrix.outerWeights);
      let entry = 0;
      for (const value of matrix.lower.values) out.lower.values[position[entry++]] = value;
      visit(v, weights, (_, __, value) => {
        out.lower.values[position[entry++]] = value;
      });
    },
    multiply(v, objectiveWeight, weights, vector, out) {
      const [x, direction, product] = [v, vector, out.fill(0)].map((all) => all.subarray(0, columns));
      hessian.multiply(x, objectiveWeight, weights.subarray(0, rows), direction, product);
      visit(v, weights, (i, j, value) => {
        out[i] += value * vector[j];
        if (i !== j) out[j] += value * vector[i];
      });
    },
  };
}
