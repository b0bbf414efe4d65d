import type { Method } from "../method.js";

export const NO_FILTER_SQP_METHODS: readonly Method[] = [];
