import { CompiledFunctions } from "../../src/expression/compiled-functions.js";
import { evaluateNodes } from "../../src/expression/evaluate.js";
import { multiply, multiplyTransposed, withValues } from "../../src/linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../src/linalg/symmetric-matrix.js";
import { combine, dot } from "../../src/linalg/vector.js";
import { assertClose } from "./assertions.js";

/** The functions of a graph, with the source kept for `assertDerivatives`. Patience 0 generates all code at once. */
export function compileGraph(
  graph,
  n,
  objective,
  constraints = [],
  { parameters = undefined, patience = Infinity } = {},
) {
  const source = { graph, objective, constraints: Int32Array.from(constraints), parameters };
  return Object.assign(new CompiledFunctions(source, n, patience), { testSource: source });
}

/** Every value and derivative at x, with the Hessian of objectiveWeight·f + weights·c. */
export function evaluateAll(functions, point, objectiveWeight = 1, rowWeights = undefined) {
  const x = Float64Array.from(point);
  const m = functions.jacobianPattern.rows;
  const weights = rowWeights ? Float64Array.from(rowWeights) : new Float64Array(m).fill(1);
  // Stale contents must be overwritten.
  const gradient = new Float64Array(x.length).fill(7);
  const constraints = new Float64Array(m).fill(7);
  const jacobian = withValues(functions.jacobianPattern);
  const hessian = functions.hessian.allocate();
  for (const values of [jacobian.values, hessian.lower.values, hessian.outer.values]) values.fill(7);
  functions.hessian.evaluate(x, objectiveWeight, weights, hessian);
  functions.jacobian(x, jacobian.values);
  functions.gradient(x, gradient);
  functions.constraints(x, constraints);
  return { objective: functions.objective(x), gradient, constraints, jacobian, hessian };
}

/** Checks values against plain evaluation, and each derivative against differences of the one before. */
export function assertDerivatives(functions, x, random) {
  const { graph, objective, constraints, parameters } = functions.testSource;
  const direction = x.map(() => random.uniform(-1, 1));
  const weights = Float64Array.from(constraints, () => (random.uniform() < 0.2 ? 0 : random.uniform(-1, 1)));
  const here = evaluateAll(functions, x, 0.7, weights);
  const difference = (measure) => {
    const [ahead, behind] = [1e-5, -1e-5].map((step) => measure(combine(x, step, direction)));
    return ahead.map((value, i) => (value - behind[i]) / 2e-5);
  };
  const plain = (point) => {
    const values = evaluateNodes(graph, point, parameters);
    return Float64Array.from([objective, ...constraints], (node) => values[node]);
  };
  const lagrangianGradient = (point) => {
    const gradient = new Float64Array(x.length);
    const jacobian = withValues(functions.jacobianPattern);
    functions.gradient(point, gradient);
    functions.jacobian(point, jacobian.values);
    return combine(multiplyTransposed(jacobian, weights), 0.7, gradient);
  };
  assertClose([here.objective, ...here.constraints], plain(x), 1e-10, "values");
  assertClose(
    [dot(here.gradient, direction), ...multiply(here.jacobian, direction)],
    difference(plain),
    1e-6,
    "slopes",
  );
  const product = new Float64Array(x.length).fill(7);
  functions.hessian.multiply(x, 0.7, weights, direction, product);
  assertClose(product, difference(lagrangianGradient), 1e-6, "Hessian product");
  assertClose(multiplySymmetric(here.hessian, direction), product, 1e-10, "Hessian entries");
  return here;
}
