import type { Method } from "../method.js";
import { augmentedLagrangianFilter } from "./augmented-lagrangian-filter.js";

export const AUGMENTED_LAGRANGIAN_METHODS: readonly Method[] = [augmentedLagrangianFilter];
