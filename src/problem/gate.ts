import { type Functions, rowsAsFunctions, type SecondDerivatives, wrapResiduals } from "../expression/functions.js";
import { equal } from "../linalg/vector.js";
import { timed } from "../support/timing.js";
import type { Budget } from "./budget.js";
import type { Problem } from "./problem.js";
import type { Evaluations } from "./result.js";

type Evaluator = (x: Float64Array, out: Float64Array) => void;

/** Functions for which one evaluation is not one call of the user's code, so that they do their own counting. */
export interface SelfCounting extends Functions {
  /** From now on, spends each objective and constraint value from this budget. */
  countAgainst(budget: Budget): void;
}

/**
 * The one way to the user's functions. It counts each call against the budget, and does not pay again when the
 * same thing is asked for twice in a row. A value that a final check cannot pay for is NaN.
 */
export function gate({ functions }: Problem, budget: Budget): Functions {
  const isSelfCounting = "countAgainst" in functions;
  if (isSelfCounting) (functions as SelfCounting).countAgainst(budget);

  const metered = (kind: keyof Evaluations, evaluate: Evaluator): Evaluator => {
    const isValue = kind === "objective" || kind === "constraints";
    let lastX: Float64Array | undefined;
    let lastAnswer: Float64Array;
    let isValid = false;
    return (x, out) => {
      if (out.length === 0) return;
      const isRepeat = isValid && lastX !== undefined && equal(x, lastX);
      if (!isRepeat && !(isSelfCounting && isValue) && !budget.spend(kind)) {
        out.fill(Number.NaN);
        return;
      }
      // Differences that served a method may be too rough for the final check, so it gets to ask again.
      if (!isRepeat || (isSelfCounting && !isValue && budget.isExempt)) {
        isValid = false;
        lastX ??= new Float64Array(x.length);
        lastAnswer ??= new Float64Array(out.length);
        lastX.set(x);
        timed("evaluating", () => evaluate(x, lastAnswer));
        isValid = budget.shortage === undefined;
      }
      out.set(lastAnswer);
    };
  };
  const value = new Float64Array(1);
  const objective = metered("objective", (x, out) => {
    out[0] = functions.objective(x);
  });
  const { hessian } = functions;

  return {
    objectiveDegree: functions.objectiveDegree,
    constraintDegree: functions.constraintDegree,
    jacobianPattern: functions.jacobianPattern,
    objective(x) {
      objective(x, value);
      return value[0];
    },
    gradient: metered("gradient", (x, out) => functions.gradient(x, out)),
    constraints: metered("constraints", (x, out) => functions.constraints(x, out)),
    jacobian: metered("jacobian", (x, out) => functions.jacobian(x, out)),
    linearPart: () => functions.linearPart?.(), // It runs none of the nonlinear work, so it is not counted.
    hessian: hessian && gateHessian(hessian, budget),
    residuals: wrapResiduals(functions, ({ constant, functions: rows }) => ({
      constant,
      functions: gateResiduals(rows, budget, isSelfCounting),
    })),
    explain: (x, row) => functions.explain?.(x, row),
  };
}

/** Residuals count as an objective, and their Jacobian as a gradient. They can be long, so no copy is kept. */
function gateResiduals(rows: Functions, budget: Budget, isSelfCounting: boolean): Functions {
  const gated = rowsAsFunctions(rows.jacobianPattern, {
    constraints(x, out) {
      if (isSelfCounting || budget.spend("objective")) timed("evaluating", () => rows.constraints(x, out));
      else out.fill(Number.NaN);
    },
    jacobian(x, values) {
      budget.spend("gradient");
      timed("evaluating", () => rows.jacobian(x, values));
    },
  });
  return { ...gated, hessian: rows.hessian && gateHessian(rows.hessian, budget) };
}

function gateHessian(hessian: SecondDerivatives, budget: Budget): SecondDerivatives {
  return {
    allocate: () => hessian.allocate(),
    evaluate(x, objectiveWeight, weights, out) {
      budget.spend("hessian");
      timed("evaluating", () => hessian.evaluate(x, objectiveWeight, weights, out));
    },
    multiply(x, objectiveWeight, weights, vector, out) {
      budget.spend("hessianProducts");
      timed("evaluating", () => hessian.multiply(x, objectiveWeight, weights, vector, out));
    },
  };
}
