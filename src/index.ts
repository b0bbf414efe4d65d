/**
 * Solving, modelling and fitting, for Node and browsers.
 * @module tamis
 */
export { formula, sum } from "./modeling/builder/expressions.js";
export { model } from "./modeling/builder/model.js";
export { parseModel, type ReadModelOptions, readModel } from "./modeling/builder/readers.js";
export { solve, solveAsync } from "./modeling/builder/solve.js";
export type {
  Constraint,
  Expression,
  LoadedModel,
  Model,
  Operand,
  Parameter,
  PerCell,
  PerEntry,
  Variable,
  VariableOptions,
} from "./modeling/builder/types.js";
export { solveConic } from "./modeling/conic/solve-conic.js";
export type { ConicProblem } from "./modeling/conic/types.js";
export { fit } from "./modeling/fitting/fit.js";
export type { FitData, FitOptions, FitResult } from "./modeling/fitting/types.js";
export { maximize, maximizeAsync, minimize, minimizeAsync } from "./modeling/functions/minimize.js";
export { findRoot, leastSquares } from "./modeling/functions/systems.js";
export type {
  DerivativeReport,
  FunctionConstraint,
  FunctionResult,
  MinimizeOptions,
  SystemOptions,
} from "./modeling/functions/types.js";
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
