import type { Method } from "../method.js";

export const CONIC_METHODS: readonly Method[] = [];
