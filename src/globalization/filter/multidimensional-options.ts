import {
  COUNT,
  FRACTION,
  numberOption,
  type Option,
  type OptionValues,
  POSITIVE,
  requireBelow,
} from "../../support/option-schema.js";
import {
  type FilterLimits,
  filterWidth,
  MultidimensionalFilter,
  marginEnvelope,
  powerEnvelope,
} from "./multidimensional-filter.js";

const FILTER_LIMIT_OPTIONS = {
  capacity: numberOption(1000, COUNT, "The most entries. A full filter accepts nothing, so 0 switches it off."),
  groups: numberOption(0, COUNT, "Filter on the norms of this many groups of components; 0 for one each."),
};

export const GRADIENT_FILTER_OPTIONS = {
  margin: numberOption(0.001, FRACTION, "γ_g: the filter's margin, of which at most 1/(2√n) is used."),
  ...FILTER_LIMIT_OPTIONS,
};

export function gradientFilter(
  size: number,
  options: OptionValues<typeof GRADIENT_FILTER_OPTIONS>,
): MultidimensionalFilter {
  const margin = Math.min(options.margin, 0.5 / Math.sqrt(filterWidth(size, options)));
  return new MultidimensionalFilter(marginEnvelope(margin), options);
}

/** The options of `powerFilter`, with a paper's μ₁ and μ₂. */
export function powerFilterOptions(
  normPower: number,
  componentPower: number,
): Record<PowerFilterOption, Option<number>> {
  return {
    normPower: numberOption(normPower, POSITIVE, "μ₁: the power on norms in the filter's test."),
    componentPower: numberOption(componentPower, POSITIVE, "μ₂: the power on components, above μ₁."),
    entryWeight: numberOption(
      0.001,
      FRACTION,
      "The weight on an entry's norm, of which at most 1/(2·weightRatio·√n) is used.",
    ),
    weightRatio: numberOption(2, { above: 1 }, "The weight on the trial's norm, as a multiple of that."),
    ...FILTER_LIMIT_OPTIONS,
  };
}

type PowerFilterOption = "normPower" | "componentPower" | "entryWeight" | "weightRatio" | keyof FilterLimits;

export function powerFilter(
  size: number,
  options: Readonly<Record<PowerFilterOption, number>>,
): MultidimensionalFilter {
  const { normPower, componentPower, weightRatio } = options;
  requireBelow(options, "normPower", "componentPower");
  // Departure: Fatemi and Mahdavi-Amiri's cap of 1/(2√p) breaks their own condition λ₂ < 1/√p from p = 250,000.
  const entryWeight = Math.min(options.entryWeight, 0.5 / (weightRatio * Math.sqrt(filterWidth(size, options))));
  const trialWeight = weightRatio * entryWeight;
  return new MultidimensionalFilter(powerEnvelope({ normPower, componentPower, entryWeight, trialWeight }), options);
}
