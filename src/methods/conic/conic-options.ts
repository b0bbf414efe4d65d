import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";

const AT_LEAST_ONE = { atLeast: 1, integer: true };

export const CONIC_OPTIONS = {
  stepTolerance: numberOption(1e-8, FRACTION, "τ_O: a gradient step this short ends the run, if the point is optimal."),
  switchTolerance: numberOption(1e-3, FRACTION, "τ_P: one this short starts Newton's phase. τ_O turns that phase off."),
  coneTolerance: numberOption(1e-8, FRACTION, "τ_F: how far a Newton step may leave a block outside the working set."),
  workingWidth: numberOption(1e-8, FRACTION, "ε: a block this near its apex or face is in the working set."),
  contraction: numberOption(0.5, FRACTION, "c: the factor by which the line search shortens a step."),
  newtonLimit: numberOption(20, AT_LEAST_ONE, "The most Newton steps in one phase."),
  patience: numberOption(50, AT_LEAST_ONE, "Newton's phase also starts after this many gradient steps."),
  salvage: booleanOption(true, "Search along the Newton direction when a Newton phase fails."),
  penalty: numberOption(10, POSITIVE, "The first weight on the linear constraints, relative to the objective."),
};

export type ConicOptions = OptionValues<typeof CONIC_OPTIONS>;
