import type { Functions } from "../../expression/functions.js";
import {
  fullPattern,
  multiplyTransposed,
  patternFromEntries,
  type SparsePattern,
  withValues,
} from "../../linalg/sparse-matrix.js";
import { columnNorms, termSizes } from "../../linalg/sparse-sizes.js";
import { dot, norm2 } from "../../linalg/vector.js";
import type { Block, BlockHessian } from "./block.js";

/** The most products of two entries in a row of J that a sparse JᵀJ keeps a position for. */
const MOST_PRODUCTS = 5_000_000;
const LARGEST_DENSE = 500;

/** ½‖r‖² of a block of residuals, with the Gauss-Newton matrix JᵀJ for its curvature. */
export function sumOfSquares(residuals: Block): Block {
  const { columns } = residuals.pattern;
  const value = new Float64Array(1);
  const gradient = new Float64Array(columns);
  return {
    pattern: fullPattern(1, columns),
    values(x) {
      const values = residuals.values(x);
      return value.fill(dot(values, values) / 2);
    },
    jacobian: (x) =>
      multiplyTransposed(withValues(residuals.pattern, residuals.jacobian(x)), residuals.values(x), gradient),
    hessian: () => gaussNewton(residuals),
  };
}

/**
 * The scale of each entry of Jᵀr: ‖Jⱼ‖·‖r‖, so that stationarity is the cosine of their angle whatever the units.
 * At a tolerance of 1e-6, the second term forgives residuals of 1e-13 of their terms, which are rounding.
 */
export function gradientTermsOf(functions: Functions): (x: Float64Array) => Float64Array {
  return (x) => {
    const rows = functions.residuals?.()?.functions;
    if (!rows) return new Float64Array(x.length);
    const [jacobian, values] = [withValues(rows.jacobianPattern), new Float64Array(rows.jacobianPattern.rows)];
    rows.constraints(x, values);
    rows.jacobian(x, jacobian.values);
    const size = norm2(values) + 1e-7 * norm2(termSizes(jacobian, x));
    return columnNorms(jacobian).map((norm) => norm * size);
  };
}

function gaussNewton(residuals: Block): BlockHessian | undefined {
  const { rows, columns, rowStart, columnIndex } = residuals.pattern;
  const forEachPair = (visit: (first: number, second: number) => void): void => {
    for (let i = 0; i < rows; i++) {
      for (let a = rowStart[i]; a < rowStart[i + 1]; a++)
        for (let b = rowStart[i]; b < rowStart[i + 1]; b++) visit(a, b);
    }
  };
  let pattern: SparsePattern;
  let position: Int32Array | undefined;
  if (columnIndex.length === rows * columns) {
    if (columns > LARGEST_DENSE) return undefined;
    pattern = fullPattern(columns, columns);
  } else {
    let products = 0;
    for (let i = 0; i < rows; i++) products += (rowStart[i + 1] - rowStart[i]) ** 2;
    if (products > MOST_PRODUCTS) return undefined;
    const [entryRow, entryColumn]: number[][] = [[], []];
    forEachPair((a, b) => {
      entryRow.push(columnIndex[a]);
      entryColumn.push(columnIndex[b]);
    });
    ({ pattern, position } = patternFromEntries(columns, columns, entryRow, entryColumn));
  }
  return {
    source: "gauss-newton",
    pattern,
    evaluate(x, [weight], values) {
      const slopes = residuals.jacobian(x);
      let pair = 0;
      values.fill(0);
      forEachPair((a, b) => {
        values[position ? position[pair++] : columnIndex[a] * columns + columnIndex[b]] +=
          weight * slopes[a] * slopes[b];
      });
    },
  };
}
