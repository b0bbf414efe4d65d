import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, scaled } from "../../linalg/vector.js";
import { readConicProblem } from "../../modeling/conic/conic-problem.js";
import { Point } from "../point.js";
import { liftCones } from "./cone-lifting.js";

test("the lifted problem's derivatives agree with differences", () => {
  const quadratic = { rows: [0, 1, 0, 1], columns: [0, 1, 1, 0], values: [2, 3, 1, 1] };
  const { problem } = liftCones(readConicProblem({ quadratic, linear: [1, 2, 3, 4, 5], cones: [3, 2] }).problem);
  const v = problem.start.map((_, j) => 2 + Math.sin(j));
  const direction = v.map((_, j) => Math.cos(2 * j));
  const weights = problem.constraintLower.map((_, i) => i - 2.5);
  const slope = (of) => {
    const [ahead, behind] = [1e-6, -1e-6].map((length) => of(new Point(problem, combine(v, length, direction))));
    return scaled(5e5, combine(ahead, -1, behind));
  };
  assertClose(
    multiply(new Point(problem, v).jacobian, direction),
    slope((point) => point.constraints),
    1e-7,
  );
  const expected = slope((point) => point.lagrangianGradient(scaled(-1, weights)));
  const { hessian } = problem.functions;
  const [matrix, product] = [hessian.allocate(), v.slice()];
  hessian.evaluate(v, 1, weights, matrix);
  hessian.multiply(v, 1, weights, direction, product);
  assertClose(multiplySymmetric(matrix, direction), expected, 1e-7);
  assertClose(product, expected, 1e-7);
});
