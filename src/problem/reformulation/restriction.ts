import {
  type Functions,
  type RowFunctions,
  type SecondDerivatives,
  wrapResiduals,
} from "../../expression/functions.js";
import { gather, indicesWhere, scatter } from "../../linalg/indices.js";
import { subPattern } from "../../linalg/sparse-blocks.js";
import { withValues } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";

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
