import type { Result } from "../../problem/result.js";

/** A piece of a model: a variable, a parameter, or what `formula` and `sum` make of them. */
export interface Expression {
  readonly kind: "variable" | "parameter" | "formula" | "comparison";
}

/** What a formula can be made of. */
export type Operand = Expression | number;

/** An unknown of a model. Its bounds and start can be changed between solves, with no new compilation. */
export interface Variable extends Expression {
  readonly kind: "variable";
  readonly name: string;
  /** Its position in `result.x`. */
  readonly index: number;
  lower: number;
  upper: number;
  start: number;
}

/** A number of a model that can be changed between solves, with no new compilation. */
export interface Parameter extends Expression {
  readonly kind: "parameter";
  readonly name: string;
  value: number;
}

/** A constraint of a model, by which its value and its dual are looked up. */
export interface Constraint {
  readonly kind: "constraint";
  readonly name: string;
  /** Its position in `result.constraints`. */
  readonly index: number;
}

/** A number for each entry of an array: one for all, a list, or a function of the index. */
export type PerEntry = number | ArrayLike<number> | ((index: number) => number);

/** A number for each entry of a grid: one for all, a list of rows, or a function of the row and column. */
export type PerCell = number | readonly ArrayLike<number>[] | ((row: number, column: number) => number);

/** The bounds and start of a variable, or of an array of them. */
export interface VariableOptions<Value = number> {
  /** −Infinity by default. */
  lower?: Value;
  /** Infinity by default. */
  upper?: Value;
  /** Where the search begins. 0 by default. */
  start?: Value;
}

/** A model that is built piece by piece. `model()` makes one, and `solve` takes it. */
export interface Model {
  /** Adds a variable. */
  variable(name: string, options?: VariableOptions): Variable;
  /** Adds an array of variables, named `name[0]`, `name[1]` and so on. */
  variables(name: string, count: number, options?: VariableOptions<PerEntry>): Variable[];
  /** Adds a grid of variables, as an array of rows. */
  variables(name: string, shape: readonly [number, number], options?: VariableOptions<PerCell>): Variable[][];

  /** Adds a parameter with this value. */
  parameter(name: string, value: number): Parameter;
  /** Adds a parameter for each of these values. */
  parameters(name: string, values: ArrayLike<number>): Parameter[];

  /** Sets the objective, in place of any earlier one. A model without one asks for any feasible point. */
  minimize(objective: Operand): void;
  /** Sets an objective to be made as large as possible, in place of any earlier one. */
  maximize(objective: Operand): void;

  /** Adds a constraint: a formula with `<=`, `>=` or `=`, or a range `lower <= … <= upper`. */
  constraint(name: string, comparison: Expression): Constraint;
  /** Adds an array of constraints. */
  constraints(name: string, count: number, comparison: (index: number) => Expression): Constraint[];
  /** Adds a grid of constraints, as an array of rows. */
  constraints(
    name: string,
    shape: readonly [number, number],
    comparison: (row: number, column: number) => Expression,
  ): Constraint[][];
  /**
   * Adds the second-order cone ‖entries‖₂ ≤ axis. Returns a constraint for each entry, and last one for the axis:
   * their duals are the cone's.
   */
  cone(name: string, entries: readonly Operand[], axis: Operand): Constraint[];

  /** The value of a variable, an expression or a constraint's formula in a result of this model. */
  value(result: Result, item: Operand | Constraint): number;
  value(result: Result, items: readonly (Operand | Constraint)[]): number[];
  value(result: Result, items: readonly (readonly (Operand | Constraint)[])[]): number[][];

  /** The rate at which the optimal objective changes with a constraint's bound, or with a variable's active bound. */
  dual(result: Result, item: Constraint | Variable): number;
  dual(result: Result, items: readonly (Constraint | Variable)[]): number[];
  dual(result: Result, items: readonly (readonly (Constraint | Variable)[])[]): number[][];
}

/** A model that was read from a file or a text. `solve` takes it, and the results follow its order. */
export interface LoadedModel {
  /** The name that the file gives the problem, if any. */
  readonly name: string | undefined;
  readonly variableCount: number;
  readonly constraintCount: number;
  /** The name of each entry of `result.x`. */
  variableNames(): string[];
  /** The name of each entry of `result.constraints`. */
  constraintNames(): string[];
}
