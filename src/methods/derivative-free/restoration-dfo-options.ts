import type { Envelope } from "../../globalization/filter/filter.js";
import { choiceOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { ACCURACY_OPTION } from "./surrogate.js";

export const RESTORATION_DFO_OPTIONS = {
  filter: choiceOption("slanting", ["slanting", "flat"], "The filter's rule: (4) of S-FIRD, or (3) of F-FIRD."),
  margin: numberOption(0.1, FRACTION, "α of the filter and of (5)."),
  acceptedRatio: numberOption(0.1, FRACTION, "η: the ratio of actual to predicted reduction that is required."),
  radius: numberOption(1, { above: 0, below: Infinity }, "The first trust radius and sampling radius."),
  accuracyFactor: ACCURACY_OPTION,
  restoredViolation: numberOption(1e-8, { above: 0, atMost: 1e-6 }, "A violation this small needs no restoration."),
  criticalityTest: choiceOption(
    "step",
    ["step", "projection"],
    "What δ is compared with: 2‖d‖ as in Section 4, or μ·π as in Algorithm 1.",
  ),
  projectionFactor: numberOption(1, POSITIVE, "μ."),
};

export type RestorationDfoOptions = OptionValues<typeof RESTORATION_DFO_OPTIONS>;

/** The points that an entry does not forbid: the complements of (3) and (4). */
export function restorationEnvelope(rule: "slanting" | "flat", margin: number): Envelope {
  return (trial, entry) =>
    trial.violation < (1 - margin) * entry.violation ||
    trial.objective < entry.objective - margin * (rule === "flat" ? entry : trial).violation;
}
