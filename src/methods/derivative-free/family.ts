import type { Method } from "../method.js";
import { inexactRestorationDfo } from "./inexact-restoration-dfo.js";
import { trustFunnelDfo } from "./trust-funnel-dfo.js";

export const DERIVATIVE_FREE_METHODS: readonly Method[] = [trustFunnelDfo, inexactRestorationDfo];
