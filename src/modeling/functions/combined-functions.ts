import {
  Degree,
  type Functions,
  type Residuals,
  rowsAsFunctions,
  type SecondDerivatives,
} from "../../expression/functions.js";
import { scatter } from "../../linalg/indices.js";
import type { SparsePattern } from "../../linalg/sparse-matrix.js";
import type { Budget, LimitedKind } from "../../problem/budget.js";
import type { SelfCounting } from "../../problem/gate.js";
import type { Block } from "./block.js";
import { type Ledger, Meter } from "./meter.js";

/** The pieces of a problem. Whatever is traced is compiled as one, and the rest are blocks. */
export interface Pieces {
  readonly variables: number;
  readonly traced: Functions | undefined;
  /** Absent if the objective is the traced one, or there is none. */
  readonly objective: Block | undefined;
  /** The residuals of which `objective` is half the sum of squares. */
  readonly residuals?: Block;
  /** In the user's order. A number stands for so many of the traced rows. */
  readonly constraints: readonly (Block | number)[];
  readonly reserve: Record<LimitedKind, number>;
}

/** One problem's functions, from pieces that each get their derivatives in their own way. */
export class CombinedFunctions implements SelfCounting {
  readonly objectiveDegree: Degree;
  readonly constraintDegree: Uint8Array;
  readonly jacobianPattern: SparsePattern;
  hessian?: SecondDerivatives;
  /** The problem's row for each traced row. */
  readonly tracedRows: Int32Array;
  readonly blocks: { block: Block; firstRow: number }[] = [];
  private readonly tracedValues: Float64Array;
  private readonly tracedSlopes: Float64Array;
  private readonly tracedPositions: Int32Array;
  private readonly meters: Record<LimitedKind, Meter>;

  constructor(
    private readonly pieces: Pieces,
    private readonly ledger: Ledger,
  ) {
    const { traced, objective, constraints, variables } = pieces;
    const [rowStart, columnIndex, degrees, tracedRows, tracedPositions]: number[][] = [[0], [], [], [], []];
    const append = (pattern: SparsePattern, row: number, positions?: number[]): void => {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
        positions?.push(columnIndex.length);
        columnIndex.push(pattern.columnIndex[k]);
      }
      rowStart.push(columnIndex.length);
    };
    for (const piece of constraints) {
      if (typeof piece !== "number") {
        this.blocks.push({ block: piece, firstRow: degrees.length });
        for (let row = 0; row < piece.pattern.rows; row++) {
          append(piece.pattern, row);
          degrees.push(Degree.General);
        }
        continue;
      }
      for (let count = 0; traced && count < piece; count++) {
        const row = tracedRows.push(degrees.length) - 1;
        append(traced.jacobianPattern, row, tracedPositions);
        degrees.push(traced.constraintDegree[row]);
      }
    }
    this.objectiveDegree = objective ? Degree.General : (traced?.objectiveDegree ?? Degree.Linear);
    this.constraintDegree = Uint8Array.from(degrees);
    this.jacobianPattern = {
      rows: degrees.length,
      columns: variables,
      rowStart: Int32Array.from(rowStart),
      columnIndex: Int32Array.from(columnIndex),
    };
    this.tracedRows = Int32Array.from(tracedRows);
    this.tracedPositions = Int32Array.from(tracedPositions);
    this.tracedValues = new Float64Array(tracedRows.length);
    this.tracedSlopes = new Float64Array(tracedPositions.length);
    // The graph's evaluations come on top of the calls that checked it.
    const meter = (kind: LimitedKind): Meter => new Meter(ledger, kind, ledger.budget.evaluations[kind]);
    this.meters = { objective: meter("objective"), constraints: meter("constraints") };
  }

  countAgainst(budget: Budget): void {
    this.ledger.moveTo(budget);
    Object.assign(budget.reserve, this.pieces.reserve);
  }

  objective(x: Float64Array): number {
    const { objective, traced } = this.pieces;
    if (objective) return objective.values(x)[0];
    return this.meters.objective.charge() ? (traced?.objective(x) ?? 0) : Number.NaN;
  }

  gradient(x: Float64Array, out: Float64Array): void {
    const { objective, traced } = this.pieces;
    if (objective) out.set(objective.jacobian(x));
    else if (traced) traced.gradient(x, out);
    else out.fill(0);
  }

  constraints(x: Float64Array, out: Float64Array): void {
    for (const { block, firstRow } of this.blocks) out.set(block.values(x), firstRow);
    if (this.tracedRows.length === 0) return;
    if (this.meters.constraints.charge()) this.pieces.traced?.constraints(x, this.tracedValues);
    else this.tracedValues.fill(Number.NaN);
    scatter(this.tracedValues, this.tracedRows, out);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    for (const { block, firstRow } of this.blocks)
      values.set(block.jacobian(x), this.jacobianPattern.rowStart[firstRow]);
    if (this.tracedRows.length === 0) return;
    this.pieces.traced?.jacobian(x, this.tracedSlopes);
    scatter(this.tracedSlopes, this.tracedPositions, values);
  }

  residuals(): Residuals | undefined {
    const { objective, residuals: block, traced } = this.pieces;
    if (block) {
      const functions = rowsAsFunctions(block.pattern, {
        constraints: (x, out) => out.set(block.values(x)),
        jacobian: (x, values) => values.set(block.jacobian(x)),
      });
      return { constant: 0, functions };
    }
    const found = objective ? undefined : traced?.residuals?.();
    if (!found) return undefined;
    const { constant, functions: rows } = found;
    const metered = rowsAsFunctions(rows.jacobianPattern, {
      constraints: (x, out) => (this.meters.objective.charge() ? rows.constraints(x, out) : void out.fill(Number.NaN)),
      jacobian: (x, values) => rows.jacobian(x, values),
    });
    return { constant, functions: { ...metered, hessian: rows.hessian } };
  }

  explain(x: Float64Array, row: number): string | undefined {
    const { objective, traced } = this.pieces;
    const tracedRow = this.tracedRows.indexOf(row);
    return (row < 0 ? objective : tracedRow < 0) ? undefined : traced?.explain?.(x, tracedRow);
  }
}
