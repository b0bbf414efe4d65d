import {
  type Functions,
  type RowFunctions,
  type SecondDerivatives,
  wrapResiduals,
} from "../../expression/functions.js";
import { type SparsePattern, withValues } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";

export function gather(
  source: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let k = 0; k < indices.length; k++) out[k] = source[indices[k]];
  return out;
}

export function scatter(source: Float64Array, indices: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = source[k];
  return out;
}

/** The indices below `count` that pass the test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let size = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[size++] = index;
  return indices.subarray(0, size);
}

/** The part of a pattern in these ascending rows and columns, and the position that each entry came from. */
function subPattern(
  whole: SparsePattern,
  rows: Int32Array,
  columns: Int32Array,
): { pattern: SparsePattern; source: Int32Array } {
  const newColumn = new Int32Array(whole.columns).fill(-1);
  for (let j = 0; j < columns.length; j++) newColumn[columns[j]] = j;
  const rowStart = new Int32Array(rows.length + 1);
  const columnIndex = new Int32Array(whole.columnIndex.length);
  const source = new Int32Array(whole.columnIndex.length);
  let size = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let k = whole.rowStart[rows[i]]; k < whole.rowStart[rows[i] + 1]; k++) {
      if (newColumn[whole.columnIndex[k]] < 0) continue;
      columnIndex[size] = newColumn[whole.columnIndex[k]];
      source[size++] = k;
    }
    rowStart[i + 1] = size;
  }
  return {
    pattern: { rows: rows.length, columns: columns.length, rowStart, columnIndex: columnIndex.subarray(0, size) },
    source: source.subarray(0, size),
  };
}

/** The functions of only these variables, the others keeping their value in `base`, and with only these rows. */
export function restrictFunctions(
  functions: Functions,
  variables: Int32Array,
  rows: Int32Array,
  base: Float64Array,
): Functions {
  const wholeX = base.slice();
  const expand = (x: Float64Array): Float64Array => scatter(x, variables, wholeX);
  const wholeGradient = new Float64Array(base.length);
  const wholeConstraints = new Float64Array(functions.constraintDegree.length);
  const wholeJacobian = new Float64Array(functions.jacobianPattern.columnIndex.length);
  const jacobian = subPattern(functions.jacobianPattern, rows, variables);

  const restrictRows = (inner: RowFunctions): RowFunctions => ({
    constraints(x, out) {
      if (rows.length > 0) inner.constraints(expand(x), wholeConstraints);
      gather(wholeConstraints, rows, out);
    },
    jacobian(x, values) {
      if (rows.length > 0) inner.jacobian(expand(x), wholeJacobian);
      gather(wholeJacobian, jacobian.source, values);
    },
  });
  const restrictHessian = (hessian: SecondDerivatives): SecondDerivatives => {
    const wholeWeights = new Float64Array(wholeConstraints.length);
    const wholeVector = new Float64Array(base.length);
    const layOut = (whole: SymmetricMatrix) => ({
      whole,
      lower: subPattern(whole.lower, variables, variables),
      outer: subPattern(
        whole.outer,
        indicesWhere(whole.outer.rows, () => true),
        variables,
      ),
    });
    let layout: ReturnType<typeof layOut> | undefined;
    return {
      allocate() {
        layout ??= layOut(hessian.allocate());
        const outerWeights = new Float64Array(layout.whole.outer.rows);
        return { lower: withValues(layout.lower.pattern), outer: withValues(layout.outer.pattern), outerWeights };
      },
      evaluate(x, objectiveWeight, weights, out) {
        layout ??= layOut(hessian.allocate());
        const { whole, lower, outer } = layout;
        hessian.evaluate(expand(x), objectiveWeight, scatter(weights, rows, wholeWeights), whole);
        gather(whole.lower.values, lower.source, out.lower.values);
        gather(whole.outer.values, outer.source, out.outer.values);
        out.outerWeights.set(whole.outerWeights);
      },
      multiply(x, objectiveWeight, weights, vector, out) {
        scatter(weights, rows, wholeWeights);
        hessian.multiply(
          expand(x),
          objectiveWeight,
          wholeWeights,
          scatter(vector, variables, wholeVector),
          wholeGradient,
        );
        gather(wholeGradient, variables, out);
      },
    };
  };

  return {
    objectiveDegree: functions.objectiveDegree,
    constraintDegree: Uint8Array.from(rows, (row) => functions.constraintDegree[row]),
    jacobianPattern: jacobian.pattern,
    objective: (x) => functions.objective(expand(x)),
    gradient(x, out) {
      functions.gradient(expand(x), wholeGradient);
      gather(wholeGradient, variables, out);
    },
    ...restrictRows(functions),
    linearPart() {
      const part = functions.linearPart?.();
      return part && restrictRows(part);
    },
    hessian: functions.hessian && restrictHessian(functions.hessian),
    residuals: wrapResiduals(functions, ({ constant, functions: inner }) => ({
      constant,
      functions: restrictFunctions(
        inner,
        variables,
        indicesWhere(inner.jacobianPattern.rows, () => true),
        base,
      ),
    })),
  };
}
