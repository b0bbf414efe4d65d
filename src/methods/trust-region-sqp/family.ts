import type { Method } from "../method.js";

export const TRUST_REGION_SQP_METHODS: readonly Method[] = [];
