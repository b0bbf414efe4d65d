import type { Method } from "../method.js";
import { arc } from "./arc.js";
import { boundFilterTrustRegion } from "./bound-filter-trust-region.js";
import { dwindlingFilterNewton } from "./dwindling-filter-newton.js";
import { filterTrustRegion } from "./filter-trust-region.js";
import { finiteFilterTrustRegion } from "./finite-filter-trust-region.js";

export const UNCONSTRAINED_METHODS: readonly Method[] = [
  arc,
  filterTrustRegion,
  dwindlingFilterNewton,
  boundFilterTrustRegion,
  finiteFilterTrustRegion,
];
