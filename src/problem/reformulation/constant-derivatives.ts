import { Degree, type Functions } from "../../expression/functions.js";
import type { Problem } from "../problem.js";

type Evaluator = (x: Float64Array, out: Float64Array) => void;

export function hasLinearRows({ constraintDegree }: Functions): boolean {
  return constraintDegree.every((degree) => degree === Degree.Linear);
}

/** The same problem, but a gradient or Jacobian that is constant is evaluated only once. */
export function withConstantsKept(problem: Problem): Problem {
  const { functions } = problem;
  const gradient: Evaluator = (x, out) => functions.gradient(x, out);
  const jacobian: Evaluator = (x, out) => functions.jacobian(x, out);
  return {
    ...problem,
    functions: {
      objectiveDegree: functions.objectiveDegree,
      constraintDegree: functions.constraintDegree,
      jacobianPattern: functions.jacobianPattern,
      hessian: functions.hessian,
      objective: (x) => functions.objective(x),
      constraints: (x, out) => functions.constraints(x, out),
      gradient: functions.objectiveDegree === Degree.Linear ? once(gradient) : gradient,
      jacobian: hasLinearRows(functions) ? once(jacobian) : jacobian,
    },
  };
}

function once(evaluate: Evaluator): Evaluator {
  let known: Float64Array | undefined;
  return (x, out) => {
    if (known) {
      out.set(known);
    } else {
      evaluate(x, out);
      known = out.slice();
    }
  };
}
