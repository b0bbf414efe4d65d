import { lineError, quote } from "../../formats/file-errors.js";
import type { Selection } from "../../formats/table/selection.js";
import type { Table } from "../../formats/table/table.js";
import type { Steps } from "../../solver/driver.js";
import type { SolveOptions } from "../../solver/options.js";
import { TamisError } from "../../support/errors.js";
import { resolveOptions } from "../../support/option-schema.js";
import { FitFormula } from "../formulas/fit-formula.js";
import type { Curve } from "./curve.js";
import { CurveFit } from "./curve-fit.js";
import { KernelBlock } from "./kernel-block.js";
import { FIT_OPTIONS } from "./options.js";
import { RowKernel } from "./row-kernel.js";
import type { FitOptions, FitResult } from "./types.js";

type ByName = Readonly<Record<string, number>>;

export interface TableFitOptions
  extends SolveOptions,
    Pick<FitOptions, "loss" | "lossScale" | "confidence" | "absoluteWeights" | "restart"> {
  /** A start is searched for each parameter that has none. */
  readonly start?: ByName;
  readonly lower?: ByName;
  readonly upper?: ByName;
  /** The column of weights. */
  readonly weights?: string;
  /** In its place, the column of standard deviations. */
  readonly sigma?: string;
  /** How messages name the table. */
  readonly fileName?: string;
}

export interface TableFit extends Pick<Selection, "lines" | "missingLines"> {
  readonly formula: FitFormula;
  readonly result: FitResult & { parameters: Record<string, number> };
  /** The values of `formula.columns`. */
  readonly columns: Float64Array[];
  /** The formula's left and right sides in each row. */
  readonly observed: Float64Array;
  readonly fitted: Float64Array;
  /** All that was skipped or assumed, in sentences that the user must be shown. */
  readonly notes: string[];
}

/** Fits a formula such as `y = a*exp(b*x)` to a table. `runToEnd` or `runInSlices` gives the answer. */
export function* fitTable(table: Table, text: string, options: TableFitOptions = {}): Steps<TableFit> {
  const { start = {}, lower = {}, upper = {}, weights: weightColumn, sigma, fileName = "table", ...others } = options;
  if (weightColumn !== undefined && sigma !== undefined) throw new TamisError("Give --weights or --sigma, not both.");
  const formula = new FitFormula(text, table.columnNames, [start, lower, upper].flatMap(Object.keys));
  const names = formula.parameters;
  const extra = weightColumn ?? sigma;
  const selection = table.select(extra === undefined ? formula.columns : [...formula.columns, extra]);
  const { lines, missingLines } = selection;
  const columns = selection.columns.slice(0, formula.columns.length);
  const [left, right] = formula.sides();
  const observed = new RowKernel(left, columns, lines.length, 0).values(new Float64Array(0));
  const broken = observed.findIndex((value) => !Number.isFinite(value));
  if (broken >= 0) {
    const cells = formula.columns
      .slice(0, formula.responseCount)
      .map((name, k) => `${quote(name)} is ${columns[k][broken]}`);
    throw lineError(fileName, lines[broken], `the formula's left side is undefined where ${cells.join(" and ")}.`);
  }
  const weights = extra === undefined ? undefined : readWeights(selection, sigma !== undefined, fileName);

  const bounds = { lower: inOrder(lower, names, -Infinity), upper: inOrder(upper, names, Infinity) };
  const crossed = names.findIndex((_, j) => bounds.lower[j] > bounds.upper[j]);
  if (crossed >= 0) throw new TamisError(`The lower bound of ${quote(names[crossed])} is above its upper bound.`);
  const settings = resolveOptions(FIT_OPTIONS, { ...others, ...bounds, weights, names }, "options");
  const given = inOrder(start, names, Number.NaN);
  const missing = names.filter((_, j) => Number.isNaN(given[j]));
  const kernel = new RowKernel(right, columns, lines.length, names.length);
  const curve: Curve = {
    predict: (x) => kernel.values(Float64Array.from(x)),
    given: {},
    observed,
    predictors: columns.slice(formula.responseCount),
    restrict: (points) => kernel.restrict(points),
    nameOfPoint: (index) => `line ${lines[index]}`,
  };
  const x0 = given.map((value) => (Number.isNaN(value) ? 1 : value));
  const fit = new CurveFit(curve, x0, { ...settings, restart: settings.restart && missing.length < names.length });
  if (missing.length > 0) fit.searchStart(given);
  const block = new KernelBlock(kernel, (x) => fit.statement.users[0].at(x), fit.statement.domain);
  yield* fit.solve(block);
  const found = fit.finish(block, { source: "traced", reason: "It is a formula." });
  const parameters = Object.fromEntries(names.map((name, j) => [name, found.x[j]]));
  const notes = [...selection.notes, ...formula.notes];
  if (missing.length > 0) notes.push(`Searched for a start for ${missing.join(", ")}.`);
  const result = { ...found, parameters };
  return { formula, result, columns, observed, fitted: curve.predict(found.x), lines, missingLines, notes };
}

function inOrder(values: ByName, names: readonly string[], missing: number): Float64Array {
  const byName = new Map(Object.entries(values).map(([name, value]) => [name.normalize(), value]));
  return Float64Array.from(names, (name) => byName.get(name) ?? missing);
}

/** From the last column of the selection. */
function readWeights({ columns, lines }: Selection, isSigma: boolean, fileName: string): Float64Array {
  const weights = columns[columns.length - 1].map((value, i) => {
    const weight = isSigma ? value ** -2 : value;
    if (value >= 0 && weight < Infinity) return weight;
    const rule = isSigma ? "a standard deviation must be above 0" : "a weight must be at least 0";
    throw lineError(fileName, lines[i], `${rule}, but is ${value}.`);
  });
  if (weights.every((weight) => weight === 0)) throw new TamisError(`${fileName}: every weight is 0.`);
  return weights;
}
