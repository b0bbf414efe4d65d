import type { Method } from "../method.js";

export const DERIVATIVE_FREE_METHODS: readonly Method[] = [];
