export { formula, sum } from "./expressions.js";
export { model } from "./model.js";
export { parseModel, type ReadModelOptions, readModel } from "./readers.js";
export { solve, solveAsync } from "./solve.js";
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
} from "./types.js";
