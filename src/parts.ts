/**
 * The parts that methods are made of, for building your own.
 * @module tamis/parts
 */
export { type Envelope, Filter, type Measures, slopingEnvelope, type Trial } from "./globalization/filter/filter.js";
export { Funnel } from "./globalization/funnel/funnel.js";
export { reductionRatio } from "./globalization/trust-region/reduction-ratio.js";
export type { Feature, Iteration, MethodContext, MethodRun, Outcome } from "./methods/method.js";
export { type MethodDefinition, registerMethod } from "./methods/register.js";
export { type Restored, restoreFeasibility } from "./methods/restore-feasibility.js";
export type { Point } from "./problem/point.js";
export { type Step, type StepModel, StepSolver } from "./subproblems/sqp/step-solver.js";
export { booleanOption, choiceOption, numberOption } from "./support/option-schema.js";
