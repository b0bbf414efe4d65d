import { describe, finiteVector, isList, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { toPlain } from "../functions/user-values.js";
import type { Scope } from "../tracing/outer-scope.js";
import { RowTemplate } from "../tracing/row-template.js";

type Predictor = number | number[];

/** The user's model over the user's data, both checked. */
export class FunctionModel {
  readonly observed: Float64Array;
  /** One for each predictor. */
  readonly columns: Float64Array[];
  /** What the model is called with. Rows are copies, so that it cannot change the caller's. */
  readonly points: Predictor[];
  private readonly fn: (t: Predictor, parameters: number[]) => unknown;

  constructor(fn: unknown, data: unknown) {
    if (typeof fn !== "function") throw new TamisError(`The model must be a function, but is ${describe(fn)}.`);
    if (!isRecord(data)) throw new TamisError(`data must be an object such as { x, y }, but is ${describe(data)}.`);
    if (data.weights !== undefined) throw new TamisError("data.weights is not read. Give options.weights.");
    this.fn = fn as FunctionModel["fn"];
    const { x, y } = data;
    this.observed = finiteVector(y, "data.y");
    const { length } = this.observed;
    if (length === 0) throw new TamisError("data.y must hold at least one number, but is empty.");
    if (!isList(x) || x.length !== length) {
      throw new TamisError(
        `data.x must be an array with an entry for each of the ${length} in data.y, but is ${describe(x)}.`,
      );
    }
    const width = isList(x[0]) ? x[0].length : undefined;
    if (width === undefined) {
      this.columns = [finiteVector(x, "data.x")];
      this.points = toPlain(this.columns[0]);
    } else {
      const rows = Array.from(x, (row, i) => toPlain(finiteVector(row, `data.x[${i}]`, width)));
      this.columns = Array.from({ length: width }, (_, k) => new Float64Array(length).map((_, i) => rows[i][k]));
      this.points = rows;
    }
  }

  /** At the `chosen` points, or else at all. */
  predict(parameters: number[], chosen?: Int32Array): Float64Array {
    const { fn, points } = this;
    const values = new Float64Array((chosen ?? points).length);
    for (let k = 0; k < values.length; k++) {
      const i = chosen ? chosen[k] : k;
      const value = fn(points[i], parameters);
      if (typeof value !== "number") {
        throw new TamisError(`The model must return a number, but returned ${describe(value)} for data.x[${i}].`);
      }
      if (fn.length > 2 && Number.isNaN(value)) {
        throw new TamisError(
          `The model takes ${fn.length} arguments and returned NaN. It gets all parameters in one array: write (t, [a, b]) => ….`,
        );
      }
      values[k] = value;
    }
    return values;
  }

  /** The model's expression, or why it has none, completing "it …". */
  trace(variables: number, scope: Scope | undefined): RowTemplate | string {
    const predictors = typeof this.points[0] === "number" ? "scalar" : this.columns.length;
    return RowTemplate.trace(this.fn, predictors, variables, { scope });
  }

  /** Whether the model's `real` values at x are the `traced` ones, but for what rounding explains. */
  agrees(template: RowTemplate, x: Float64Array, real: Float64Array, traced: Float64Array): boolean {
    return real.every(
      (value, i) =>
        Object.is(value, traced[i]) ||
        (Math.abs(value - traced[i]) <= 1e-12 * Math.abs(value) && Number.isFinite(value)) ||
        (Number.isFinite(value) === Number.isFinite(traced[i]) &&
          template.agrees(
            this.columns.map((column) => column[i]),
            x,
            value,
          )),
    );
  }
}
