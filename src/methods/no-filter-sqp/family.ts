import type { Method } from "../method.js";
import { biObjectPenaltySqp } from "./bi-object-penalty-sqp.js";
import { penaltyFreeSqp } from "./penalty-free-sqp.js";
import { relaxedSqp } from "./relaxed-sqp.js";
import { robustSqp } from "./robust-sqp.js";

export const NO_FILTER_SQP_METHODS: readonly Method[] = [penaltyFreeSqp, relaxedSqp, biObjectPenaltySqp, robustSqp];
