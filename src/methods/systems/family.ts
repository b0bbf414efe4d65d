import type { Method } from "../method.js";

export const SYSTEM_METHODS: readonly Method[] = [];
