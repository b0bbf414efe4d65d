import type { Method } from "../method.js";

export const LEAST_SQUARES_METHODS: readonly Method[] = [];
