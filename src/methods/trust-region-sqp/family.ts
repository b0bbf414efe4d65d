import type { Method } from "../method.js";
import { filterSqp } from "./filter-sqp.js";
import { nonmonotoneFilterSqp } from "./nonmonotone-filter-sqp.js";

export const TRUST_REGION_SQP_METHODS: readonly Method[] = [filterSqp, nonmonotoneFilterSqp];
