import { MODEL_KINDS } from "../../subproblems/interpolation/lagrange-basis.js";
import {
  booleanOption,
  COUNT,
  choiceOption,
  FRACTION,
  numberOption,
  type OptionValues,
  POSITIVE,
} from "../../support/option-schema.js";
import { FUNNEL_OPTIONS } from "../composite-step/funnel-options.js";
import { ACCURACY_OPTION } from "./surrogate.js";

export const FUNNEL_DFO_OPTIONS = {
  model: choiceOption("frobenius", MODEL_KINDS, "How the quadratic models are chosen."),
  mostPoints: numberOption(250, { atLeast: 3, atMost: 2000, integer: true }, "Caps p_max, though never below 2n + 1."),
  accuracyFactor: ACCURACY_OPTION,
  firstAccuracy: numberOption(0.01, POSITIVE, "ε₀: the criticality at which the models are first checked."),
  accuracyShare: numberOption(0.1, FRACTION, "α: the next threshold, as a share of the criticality."),
  radiusFactor: numberOption(1, POSITIVE, "β: the radius after a check, as a multiple of the criticality."),
  farFactor: numberOption(1, { atLeast: 1 }, "ζ: a sample beyond this many radii is far."),
  poisedness: numberOption(1.5, { above: 1 }, "Λ: a close sample is replaced if its Lagrange polynomial exceeds this."),
  shrinkLimit: numberOption(10, COUNT, "ν_max: how often a radius shrinks while rejected trials improve the set."),
  subspaces: booleanOption(true, "Step 1: hold active bounds, and model only the other variables."),
  keepsCurvature: booleanOption(true, "Ours: a rebuilt set starts from the Hessians of the old one."),
  ...FUNNEL_OPTIONS,
  normalFactor: { ...FUNNEL_OPTIONS.normalFactor, default: 1e6 }, // Or a flat row would be approached at a crawl.
  funnelFloor: { ...FUNNEL_OPTIONS.funnelFloor, default: 1 }, // The rows are scaled, so this is a distance in x.
  violationRadiusFollows: { ...FUNNEL_OPTIONS.violationRadiusFollows, default: "step" as "step" | "normal-step" },
};

export type FunnelDfoOptions = OptionValues<typeof FUNNEL_DFO_OPTIONS>;
