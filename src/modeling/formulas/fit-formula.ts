import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { quote } from "../../formats/file-errors.js";
import { matchingColumns } from "../../formats/table/column-names.js";
import { suggest } from "../../support/spelling.js";
import { type Formula, type Name, parseFormula } from "./formula.js";
import { FormulaError, type Span } from "./formula-error.js";
import { CONSTANTS } from "./functions.js";
import { Instantiator } from "./instantiator.js";

/** The values of the columns that a formula uses, in the order of its `columns`. */
export type ColumnValues = readonly ArrayLike<number>[];

/** A formula such as `log(y) = a - b*x`, with each name resolved to a column, a constant or a parameter to fit. */
export class FitFormula {
  /** In order of first use. Parameter k is the graph's variable k. */
  readonly parameters: string[] = [];
  /** The table's names for the columns used, those of the left side first. */
  readonly columns: string[] = [];
  /** How many of `columns` the left side uses. */
  readonly responseCount: number;
  /** The names that were matched loosely, for the user to see. */
  readonly notes: string[] = [];
  private readonly formula: Formula;
  private readonly parameterSteps: number[] = [];
  private readonly columnSteps: number[] = [];
  private readonly constants: Name[] = [];

  /** `declared` are names known to be parameters, such as those given a start. They hide columns and constants. */
  constructor(text: string, columnNames: readonly string[], declared: readonly string[] = []) {
    this.formula = parseFormula({ text, name: "formula" });
    const { names, sides, relations } = this.formula;
    if (relations.join() !== "=") this.fail(this.formula, "a fit has two sides joined by =, as in y = a*exp(b*x).");
    const [left, right] = sides;
    const parameterNames = new Set(declared.map((name) => name.normalize()));
    // A column that the formula spells exactly is not also matched loosely: in T = t*x, t is a parameter.
    const spelt = new Set(names.map((use) => use.name));
    for (const use of names) {
      const open = columnNames.filter((column) => column.normalize() === use.name || !spelt.has(column.normalize()));
      const isDeclared = parameterNames.has(use.name);
      if (!isDeclared && this.addColumn(use, open)) continue;
      // Lists of coefficients run a, b, c, d, e, so e is Euler's number only in e^x.
      if (!isDeclared && CONSTANTS.has(use.name) && (use.name !== "e" || use.isOnlyBase)) {
        this.constants.push(use);
      } else if (use.start < left.end) {
        const advice = isDeclared ? "Parameters belong on the right." : suggest(use.name, columnNames);
        this.fail(use, `${quote(use.name)} is not a column of the table. ${advice}`);
      } else {
        this.parameters.push(use.name);
        this.parameterSteps.push(use.step);
      }
    }
    this.responseCount = this.columnSteps.filter((step) => step <= left.step).length;
    if (this.responseCount === 0) this.fail(left, "the left side must use a column of the table.");
    if (this.parameters.length === 0) {
      this.fail(right, "there is no parameter to fit. Giving a name a start value makes it one.");
    }
    if (this.parameters.length > 1 && this.columns.length === this.responseCount) {
      this.fail(
        right,
        `the right side uses no other column. The table has ${columnNames.slice(0, 40).map(quote).join(", ")}.`,
      );
    }
    for (const name of parameterNames) {
      if (spelt.has(name)) continue;
      this.fail(right, `there is no parameter ${quote(name)}. ${suggest(name, this.parameters)}`);
    }
  }

  /**
   * Writes the right side into `graph` for each row. `observed` is the left side, which is not finite in a row where
   * it is undefined, such as the logarithm of a negative number.
   */
  instantiate(graph: ExpressionGraph, data: ColumnValues): { observed: Float64Array; predicted: Int32Array } {
    const [left, right] = this.formula.sides;
    const instantiator = this.instantiator(graph);
    for (const [k, step] of this.parameterSteps.entries()) instantiator.bindNode(step, graph.variable(k));
    const observed = new Float64Array(data[0].length);
    const predicted = new Int32Array(observed.length);
    for (let row = 0; row < observed.length; row++) {
      this.runRow(instantiator, data, row);
      observed[row] = instantiator.number(left.step);
      predicted[row] = instantiator.node(right.step);
    }
    return { observed, predicted };
  }

  /** The left and right sides for any one row, in which the graph's parameter k stands for column k. */
  sides(): { graph: ExpressionGraph; output: NodeId }[] {
    const graph = new ExpressionGraph();
    const instantiator = this.instantiator(graph);
    for (const [k, step] of this.parameterSteps.entries()) instantiator.bindNode(step, graph.variable(k));
    for (const [k, step] of this.columnSteps.entries()) instantiator.bindNode(step, graph.parameter(k));
    instantiator.run();
    return this.formula.sides.map(({ step }) => ({ graph, output: instantiator.node(step) }));
  }

  /** The right side in each row for these values of the parameters, with no graph: for plots and trial starts. */
  predict(parameters: ArrayLike<number>, data: ColumnValues): Float64Array {
    const instantiator = this.instantiator(new ExpressionGraph());
    for (const [k, step] of this.parameterSteps.entries()) instantiator.bindNumber(step, parameters[k]);
    return new Float64Array(data[0].length).map((_, row) => {
      this.runRow(instantiator, data, row);
      return instantiator.number(this.formula.sides[1].step);
    });
  }

  private addColumn(use: Name, columnNames: readonly string[]): boolean {
    const matches = matchingColumns(columnNames, use.name).map((index) => columnNames[index]);
    if (matches.length === 0) return false;
    if (matches.length > 1) {
      this.fail(use, `${quote(use.name)} could be any of the columns ${matches.map(quote).join(", ")}. Rename one.`);
    }
    const [column] = matches;
    if (column.normalize() !== use.name)
      this.notes.push(`${quote(use.name)} was taken as the column ${quote(column)}.`);
    this.columns.push(column);
    this.columnSteps.push(use.step);
    return true;
  }

  private instantiator(graph: ExpressionGraph): Instantiator {
    const instantiator = new Instantiator(this.formula, graph);
    for (const { name, step } of this.constants) instantiator.bindNumber(step, CONSTANTS.get(name) as number);
    return instantiator;
  }

  private runRow(instantiator: Instantiator, data: ColumnValues, row: number): void {
    const { columnSteps } = this;
    for (let k = 0; k < columnSteps.length; k++) instantiator.bindNumber(columnSteps[k], data[k][row]);
    instantiator.run();
  }

  private fail(span: Span, reason: string): never {
    throw new FormulaError(this.formula.source, span, reason);
  }
}
