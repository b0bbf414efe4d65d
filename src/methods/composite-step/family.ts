import type { Method } from "../method.js";

export const COMPOSITE_STEP_METHODS: readonly Method[] = [];
