import { ExpressionGraph } from "../../expression/graph.js";
import type { ColumnValues, FitFormula } from "../../modeling/formulas/fit-formula.js";
import { type FitView, type Pair, sample } from "./views.js";

const MOST_POINTS = 2000;
const CURVE_POINTS = 300;

/**
 * The data, the curve and the residuals of a fit whose formula has this text. With several predictors there is no
 * curve to draw, so the data are set against their predictions, which a perfect fit would put on the diagonal.
 */
export function fitView(text: string, formula: FitFormula, data: ColumnValues, parameters: readonly number[]): FitView {
  const rowCount = data[0].length;
  const rows = sample([...Array(rowCount).keys()], MOST_POINTS);
  const columns = data.map((column) => rows.map((row) => column[row]));
  const { observed } = formula.instantiate(new ExpressionGraph(), columns);
  const predicted = formula.predict(parameters, columns);
  const hasCurve =
    formula.responseCount === 1 && columns.length === 2 && isPredictedByLast(formula, columns, parameters);
  const across = hasCurve ? columns[1] : [...predicted];
  const drawable = across.filter(Number.isFinite);
  const [low, high] = [Math.min(...drawable), Math.max(...drawable)];
  const steps = Array.from({ length: CURVE_POINTS }, (_, k) => low + ((high - low) * k) / (CURVE_POINTS - 1));
  const heights = hasCurve ? formula.predict(parameters, [steps, steps]) : steps;
  const yLabel = text
    .replace(/^\s*#.*$/gm, "")
    .split("=")[0]
    .trim();
  return {
    xLabel: hasCurve ? formula.columns[1] : `predicted ${yLabel}`,
    yLabel,
    data: across.map((x, k): Pair => [x, observed[k]]),
    curve: steps.map((x, k): Pair => [x, heights[k]]),
    residuals: across.map((x, k): Pair => [x, observed[k] - predicted[k]]),
    rowCount,
  };
}

/** Whether the right side ignores the response, as it does unless the model is implicit. */
function isPredictedByLast(formula: FitFormula, columns: readonly number[][], parameters: readonly number[]): boolean {
  const usual = formula.predict(parameters, columns);
  const without = formula.predict(parameters, [columns[0].map(() => Number.NaN), columns[1]]);
  return usual.every((value, k) => Object.is(value, without[k]));
}
