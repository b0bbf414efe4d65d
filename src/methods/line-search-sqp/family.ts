import type { Method } from "../method.js";

export const LINE_SEARCH_SQP_METHODS: readonly Method[] = [];
