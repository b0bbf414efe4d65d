/**
 * Solving, modelling and fitting, for Node and browsers.
 * @module tamis
 */
export * from "./modeling/builder/exports.js";
export { solveConic } from "./modeling/conic/solve-conic.js";
export type { ConicProblem } from "./modeling/conic/types.js";
export * from "./modeling/fitting/exports.js";
export * from "./modeling/functions/exports.js";
export type {
  Journal,
  JournalEntry,
  SimulatedConstraint,
  Simulation,
  SimulationOptions,
  SimulationValues,
} from "./modeling/simulation/types.js";
export type { AttemptSummary, Culprit, Evaluations, Minimum, Result, Status } from "./problem/result.js";
export type { SolveOptions, WarmStart } from "./solver/options.js";
export type { Progress } from "./solver/progress.js";
export { TamisError } from "./support/errors.js";
