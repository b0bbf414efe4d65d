export { maximize, maximizeAsync, minimize, minimizeAsync } from "./minimize.js";
export { findRoot, leastSquares } from "./systems.js";
export type { DerivativeReport, FunctionConstraint, FunctionResult, MinimizeOptions, SystemOptions } from "./types.js";
