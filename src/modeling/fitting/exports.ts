export { fit } from "./fit.js";
export type { FitData, FitOptions, FitResult } from "./types.js";
