import { FRACTION, numberOption, type Option, POSITIVE } from "../../support/option-schema.js";

type Name = "violationMargin" | "objectiveMargin" | "switchingFactor" | "violationExponent" | "armijoFactor";

/** The options of every `SwitchingFilter`, with one paper's values. Its objective is called f here. */
export function switchingFilterOptions(values: Readonly<Record<Name, number>>): Record<Name, Option<number>> {
  return {
    violationMargin: numberOption(values.violationMargin, FRACTION, "γ_θ: the share of θ that a step must remove,"),
    objectiveMargin: numberOption(values.objectiveMargin, FRACTION, "γ_f: or the multiple of θ that it must gain."),
    switchingFactor: numberOption(values.switchingFactor, POSITIVE, "δ: the factor on θ in the switching condition."),
    violationExponent: numberOption(values.violationExponent, POSITIVE, "The power of θ in the switching condition."),
    armijoFactor: numberOption(values.armijoFactor, FRACTION, "η: the share of the slope that an f-step must attain."),
  };
}
