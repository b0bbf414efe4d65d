import { choiceOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";

/** The parameters that the trust funnel has with derivatives and without. */
export const FUNNEL_OPTIONS = {
  radius: numberOption(1, POSITIVE, "Δ₀: the initial value of both radii."),
  largestRadius: numberOption(1e10, { above: 0, below: Infinity }, "Δ_max."),
  acceptedRatio: numberOption(1e-4, FRACTION, "η₁: the ratio of actual to predicted reduction that is required."),
  goodRatio: numberOption(0.9, FRACTION, "η₂: the ratio at which a radius grows."),
  roomShare: numberOption(0.5, FRACTION, "η₃: an f-iteration that ends below this share of v_max lets Δᶜ grow."),
  shrinkFactor: numberOption(0.5, FRACTION, "γ₁."),
  growthFactor: numberOption(2.5, { above: 1 }, "γ₂."),
  violationRadiusFollows: choiceOption(
    "normal-step",
    ["normal-step", "step"],
    "The length that Δᶜ is set from. `step` is our variant, which lets it grow along the feasible set.",
  ),
  funnelFloor: numberOption(100, POSITIVE, "κ_ca: the first v_max is at least this."),
  funnelFactor: numberOption(2, { above: 1 }, "κ_cr: and at least this multiple of the first v."),
  funnelShare: numberOption(0.9, FRACTION, "κ_tx1 of the funnel's update (2.39)."),
  funnelGainShare: numberOption(0.5, FRACTION, "κ_tx2 of the funnel's update (2.39)."),
  normalFactor: numberOption(100, { atLeast: 1 }, "κ_n: the normal step is at most this multiple of ‖C‖, (2.6)."),
  wallShare: numberOption(0.9, FRACTION, "κ_vv: above this share of v_max a normal step is always taken, (2.27)."),
  normalShare: numberOption(0.9, FRACTION, "κ_R: a normal step above this share of Δ gets no tangent step, (2.20)."),
  tangentFactor: numberOption(2, { above: 1 }, "κ_CS: a tangent step this many normal steps long must pay, (2.31)."),
  objectiveShare: numberOption(0.2, FRACTION, "κ_δ: the share of the tangent step's gain that must remain, (2.32)."),
  violationShare: numberOption(0.5, FRACTION, "κ_cn: the share of the normal step's gain that must remain, (2.38)."),
  largestMultiplier: numberOption(1e10, POSITIVE, "κ_μ: caps the norm of the multipliers in the Hessian, (2.13)."),
  boundMargin: numberOption(1e-6, { atLeast: 0 }, "ε_b: a variable this near a bound counts as active."),
};

export type FunnelOptions = OptionValues<typeof FUNNEL_OPTIONS>;
