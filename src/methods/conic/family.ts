import type { Method } from "../method.js";
import { conicActiveSet } from "./conic-active-set.js";

export const CONIC_METHODS: readonly Method[] = [conicActiveSet];
