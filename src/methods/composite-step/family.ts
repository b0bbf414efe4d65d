import type { Method } from "../method.js";
import { trustFunnel } from "./trust-funnel.js";

export const COMPOSITE_STEP_METHODS: readonly Method[] = [trustFunnel];
