import type { Method } from "../method.js";
import { FILTER_TRUST_REGION_OPTIONS, runFilterTrustRegion } from "./filter-trust-region.js";
import { BOX } from "./region-shapes.js";

/**
 * The paper's Algorithm 2.1 is that of `filter-trust-region`, line for line, with the projected gradient (2.1) in the
 * filter (2.9) and a box (2.5) for the trust region.
 */
export const boundFilterTrustRegion: Method<typeof FILTER_TRUST_REGION_OPTIONS> = {
  id: "bound-filter-trust-region",
  summary: "Projected Newton steps that may leave the trust region, judged by a filter of projected gradients",
  reference: "Sainvitu and Toint, Optim. Methods Softw. 22 (2007) 835-848",
  accepts: ["unconstrained", "bounds"],
  scaling: "none",
  options: FILTER_TRUST_REGION_OPTIONS,
  run: (context, options) => runFilterTrustRegion(context, options, BOX),
};
