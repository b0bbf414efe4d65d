import type { Method } from "../method.js";

export const INTERIOR_METHODS: readonly Method[] = [];
