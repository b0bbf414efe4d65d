import type { Method } from "../method.js";
import { dwindlingFilterSqp } from "./dwindling-filter-sqp.js";
import { interiorFilterSqp } from "./interior-filter-sqp.js";
import { lineSearchFilterSqp } from "./line-search-filter-sqp.js";
import { optimalityFilterSqp } from "./optimality-filter-sqp.js";

export const LINE_SEARCH_SQP_METHODS: readonly Method[] = [
  lineSearchFilterSqp,
  dwindlingFilterSqp,
  optimalityFilterSqp,
  interiorFilterSqp,
];
