import { Degree } from "../../expression/functions.js";
import { gather, indicesWhere, scatter } from "../../linalg/indices.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { project } from "../../linalg/vector.js";
import { Point } from "../point.js";
import { nameOfConstraint, nameOfVariable, type Problem } from "../problem.js";
import { linearRows } from "./linear-rows.js";
import { type Reformulation, unchanged } from "./reformulation.js";
import { restrictFunctions } from "./restriction.js";

export interface Presolved extends Reformulation {
  /** The entries of a vector that belong to the variables kept. */
  ofVariables(values: Float64Array): Float64Array;
  ofRows(values: Float64Array): Float64Array;
}

/**
 * Removes fixed variables, rows without bounds, rows that no free variable enters (unless violated, which a method
 * then finds), and linear rows that are multiples of an earlier one, whose bounds pass to that one. A problem with
 * cones stays whole.
 */
export function presolve(problem: Problem, feasibilityTolerance: number): Presolved {
  if (problem.cones?.length) return { ...unchanged(problem), ofVariables: (all) => all, ofRows: (all) => all };
  const { lower, upper, functions } = problem;
  const rowCount = problem.constraintLower.length;
  const base = project(problem.start, lower, upper);
  const start = new Point(problem, base);
  const { rowStart, columnIndex } = functions.jacobianPattern;
  const hasFreeVariable = (row: number): boolean => {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      if (lower[columnIndex[k]] < upper[columnIndex[k]]) return true;
    return false;
  };
  const merged = new MergedRows(problem, base);
  const variables = indicesWhere(base.length, (j) => lower[j] < upper[j]);
  const rows = indicesWhere(rowCount, (row) => {
    if (problem.constraintLower[row] === -Infinity && problem.constraintUpper[row] === Infinity) return false;
    if (!hasFreeVariable(row)) return !(Math.abs(start.excess[row]) <= feasibilityTolerance);
    return !merged.absorb(row);
  });
  const ofVariables = (values: Float64Array): Float64Array => gather(values, variables);
  const ofRows = (values: Float64Array): Float64Array => gather(values, rows);
  if (variables.length === base.length && rows.length === rowCount)
    return { ...unchanged(problem), ofVariables, ofRows };

  const guess = problem.startMultipliers;
  return {
    ofVariables,
    ofRows,
    problem: {
      name: problem.name,
      start: gather(problem.start, variables),
      lower: gather(lower, variables),
      upper: gather(upper, variables),
      constraintLower: gather(merged.lower, rows),
      constraintUpper: gather(merged.upper, rows),
      startMultipliers: guess && {
        constraints: guess.constraints && gather(merged.collect(guess.constraints), rows),
        bounds: guess.bounds && gather(guess.bounds, variables),
      },
      variableName: (j) => nameOfVariable(problem, variables[j]),
      constraintName: (i) => nameOfConstraint(problem, rows[i]),
      functions: restrictFunctions(functions, variables, rows, base),
    },
    undo: ({ x, multipliers }) => ({
      x: scatter(x, variables, base.slice()),
      multipliers: merged.distribute(scatter(multipliers, rows, new Float64Array(rowCount))),
    }),
  };
}

/** A dropped row, whose slope is `ratio` times that of the row kept in its place. */
interface Twin {
  readonly row: number;
  readonly kept: number;
  readonly ratio: number;
}

/** The bounds of the rows as duplicates are merged, and which dropped row each tightened bound came from. */
class MergedRows {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly linear: ReturnType<typeof linearRows>;
  private readonly firstWithHash = new Map<number, number>();
  private readonly twins: Twin[] = [];
  private readonly lowerSource = new Map<number, Twin>();
  private readonly upperSource = new Map<number, Twin>();

  constructor(
    private readonly problem: Problem,
    x: Float64Array,
  ) {
    this.lower = problem.constraintLower.slice();
    this.upper = problem.constraintUpper.slice();
    this.linear = this.lower.length > 1 ? linearRows(problem, x) : undefined;
  }

  /** Merges the row into an earlier one if it can. Rows that contradict each other both stay, to be named later. */
  absorb(row: number): boolean {
    if (!this.linear || this.problem.functions.constraintDegree[row] !== Degree.Linear) return false;
    const { matrix, constant } = this.linear;
    const hash = directionHash(matrix, row);
    const kept = this.firstWithHash.get(hash);
    if (kept === undefined) this.firstWithHash.set(hash, row);
    const ratio = kept === undefined ? 0 : rowRatio(matrix, row, kept);
    // A much steeper twin would be violated by far more than the row that stands in for it.
    if (kept === undefined || ratio === 0 || Math.abs(ratio) > 2) return false;

    const ends = [this.lower[row], this.upper[row]].map((bound) => (bound - constant[row]) / ratio + constant[kept]);
    const [lower, upper] = ratio > 0 ? ends : ends.reverse();
    if (!(lower <= this.upper[kept] && upper >= this.lower[kept])) return false;
    const twin = { row, kept, ratio };
    this.twins.push(twin);
    if (lower > this.lower[kept]) this.lowerSource.set(kept, twin);
    if (upper < this.upper[kept]) this.upperSource.set(kept, twin);
    this.lower[kept] = Math.max(lower, this.lower[kept]);
    this.upper[kept] = Math.min(upper, this.upper[kept]);
    return true;
  }

  /** Moves the multipliers of dropped rows to the rows kept. */
  collect(multipliers: Float64Array): Float64Array {
    const collected = multipliers.slice();
    for (const { row, kept, ratio } of this.twins) collected[kept] += ratio * multipliers[row];
    return collected;
  }

  /** Gives each multiplier, in place, to the row whose bound is the one that holds. */
  distribute(multipliers: Float64Array): Float64Array {
    for (const twin of this.twins) {
      const multiplier = multipliers[twin.kept];
      if (multiplier === 0 || (multiplier > 0 ? this.lowerSource : this.upperSource).get(twin.kept) !== twin) continue;
      multipliers[twin.row] = multiplier / twin.ratio;
      multipliers[twin.kept] = 0;
    }
    return multipliers;
  }
}

/** A small integer that rows with the same columns and proportional entries share. */
function directionHash({ rowStart, columnIndex, values }: SparseMatrix, row: number): number {
  let hash = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    hash = Math.imul(hash ^ columnIndex[k], 0x01000193) ^ ((values[k] / values[rowStart[row]]) * 4093.7);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  }
  return hash >> 2;
}

/** The factor that turns row `other` into `row`, or 0 if there is none. */
function rowRatio({ rowStart, columnIndex, values }: SparseMatrix, row: number, other: number): number {
  const offset = rowStart[other] - rowStart[row];
  if (rowStart[other + 1] - rowStart[row + 1] !== offset) return 0;
  const ratio = values[rowStart[row]] / values[rowStart[other]];
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    const isProportional = Math.abs(values[k] - ratio * values[k + offset]) <= 4e-16 * Math.abs(values[k]);
    if (columnIndex[k] !== columnIndex[k + offset] || !isProportional) return 0;
  }
  return ratio;
}
