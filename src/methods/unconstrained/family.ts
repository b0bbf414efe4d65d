import type { Method } from "../method.js";

export const UNCONSTRAINED_METHODS: readonly Method[] = [];
