import type { Method } from "../method.js";
import { piecewiseMeritSqp } from "./piecewise-merit-sqp.js";
import { trustFunnel } from "./trust-funnel.js";

export const COMPOSITE_STEP_METHODS: readonly Method[] = [trustFunnel, piecewiseMeritSqp];
