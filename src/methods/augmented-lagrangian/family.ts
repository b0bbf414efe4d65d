import type { Method } from "../method.js";

export const AUGMENTED_LAGRANGIAN_METHODS: readonly Method[] = [];
