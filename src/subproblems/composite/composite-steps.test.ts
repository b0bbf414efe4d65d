import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { fullPattern, multiply, multiplyTransposed, withValues } from "../../linalg/sparse-matrix.js";
import { diagonalMatrix } from "../../linalg/symmetric-matrix.js";
import { combine, filled, normInfinity } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import { FaceSystem, faceOf } from "../kkt/face-system.js";
import { quadraticReduction, stepBox } from "./local-model.js";
import { NormalStepSolver, violationCriticality } from "./normal-step.js";
import { TangentialStepSolver, tangentSpace } from "./tangential-step.js";

const context = { checkpoint() {}, statistics: {} };
const vector = (values) => Float64Array.from(values);

/** A model at z = 0 with a diagonal Hessian. */
function modelOf({ rows, residual, gradient = [0, 0], curvatures = [1, 1], lower, upper }) {
  const size = rows[0].length;
  return {
    z: new Float64Array(size),
    lower: lower ? vector(lower) : filled(size, -Infinity),
    upper: upper ? vector(upper) : filled(size, Infinity),
    residual: vector(residual),
    jacobian: withValues(fullPattern(rows.length, size), vector(rows.flat())),
    gradient: vector(gradient),
    hessian: diagonalMatrix(vector(curvatures)),
  };
}
const normalStep = (model, radius) => new NormalStepSolver(context).solve(modelOf(model), radius);

test("the normal step is the shortest solution in the box, or else the least-squares point", () => {
  const line = { rows: [[1, 2]], residual: [-5] };
  assertClose(normalStep(line, 10), [1, 2]);
  assertClose(normalStep(line, 1.75), [1.5, 1.75]);
  assertClose(normalStep(line, 1), [1, 1]);
  assertClose(normalStep({ ...line, upper: [9, 0] }, 10), [5, 0]);
  assertClose(
    normalStep(
      {
        rows: [
          [1, 0],
          [1, 0],
        ],
        residual: [-1, -3],
      },
      10,
    ),
    [2, 0],
    1e-6,
  );
});

test("π_v is the fall of the linear model in a unit box, within the bounds", () => {
  const criticality = (upper) => violationCriticality(modelOf({ rows: [[1, 2]], residual: [-5], upper }));
  assertClose([criticality(), criticality([9, 0.5]), criticality([0, 0])], [15, 10, 0]);
});

test("the tangential step, its directions and its multipliers", () => {
  const solver = new TangentialStepSolver(context);
  const space = tangentSpace(modelOf({ rows: [[1, 1]], residual: [-1], gradient: [0, 4] }), vector([0.5, 0.5]));
  const { step, reduction, multipliers } = solver.minimize(space, 10);
  assertClose([...step, reduction, ...multipliers], [2, -2, 4, 2.5]);
  assertClose(solver.minimize(space, 1).step, [0.5, -0.5]);
  assertClose(solver.steepestDirection(space), [1, -1]);
  assertClose(solver.along(space, vector([1, -1]), 10).step, [2, -2]);
  assertClose(solver.projectedGradient(space, 0.1), [0.2, -0.2]);
  assertClose(solver.leastSquaresMultipliers(space, 0), [2.5]);
});

test("a bound takes its share of the gradient only with the right sign", () => {
  const multipliersFor = (bounds) =>
    new TangentialStepSolver(context).multipliersAt(
      modelOf({ rows: [[1, 1]], residual: [0], gradient: [2, 4], ...bounds }),
    );
  assertClose(multipliersFor({ lower: [-9, 0] }), [2]);
  assertClose(multipliersFor({ upper: [9, 0] }), [3]);
});

test("Newton's step on a face holds the variables at their bounds, and goes downhill where H is not convex", () => {
  const stepFor = (curvatures, residual) => {
    const model = modelOf({ rows: [[1, 1, 5]], residual, gradient: [0, 4, 7], curvatures, lower: [-9, -9, 0] });
    return new FaceSystem().solve(faceOf(model), model.gradient, model.residual);
  };
  const { primal, dual } = stepFor([1, 1, -1], [-1]);
  assertClose([...primal, ...dual], [2.5, -1.5, 0, 2.5]);
  assert.ok(stepFor([-1, -1, 1], [0]).primal[1] < 0);
});

test("on random models n is stationary in its box, and t keeps J·t = 0 and gains what it says", () => {
  const random = new Random(5);
  const [normalSolver, tangentialSolver] = [new NormalStepSolver(context), new TangentialStepSolver(context)];
  const draw = (count, low = -1, high = 1) => Array.from({ length: count }, () => random.uniform(low, high));
  for (let round = 0; round < 60; round++) {
    const model = modelOf({
      rows: [draw(4), draw(4)],
      residual: draw(2),
      gradient: draw(4),
      curvatures: draw(4),
      lower: draw(4, -2, 0),
      upper: draw(4, 0, 2),
    });
    const radius = random.uniform(0.1, 2);
    const normal = normalSolver.solve(model, 0.8 * radius);
    const slope = multiplyTransposed(model.jacobian, combine(model.residual, 1, multiply(model.jacobian, normal)));
    const room = stepBox(model, 0.8 * radius, normal);
    assert.ok(slope.every((entry, j) => -entry * (entry > 0 ? room.lower : room.upper)[j] < 1e-5));

    const { step, reduction } = tangentialSolver.minimize(tangentSpace(model, normal), radius);
    const whole = combine(normal, 1, step);
    assertClose(multiply(model.jacobian, step), [0, 0]);
    assert.ok(normInfinity(whole) <= radius + 1e-12 && reduction >= -1e-12);
    assert.ok(whole.every((move, j) => move >= model.lower[j] - 1e-12 && move <= model.upper[j] + 1e-12));
    const gain = (move) => quadraticReduction(model.gradient, model.hessian, move);
    assertClose(reduction, gain(whole) - gain(normal));
  }
});
