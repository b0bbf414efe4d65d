import type { Envelope } from "./filter.js";

/**
 * A filter margin that thins faster than the step shortens: Gu and Zhu (2014), eq. (2.13), with φ(α) = α^`dwindlingExponent`.
 * The margins are γ_h and γ_f.
 */
export function dwindlingEnvelope(
  margins: { readonly violationMargin: number; readonly objectiveMargin: number; readonly dwindlingExponent: number },
  length: number,
): Envelope {
  const share = length ** margins.dwindlingExponent;
  return (trial, entry) =>
    trial.violation <= entry.violation - share * margins.violationMargin * entry.violation ||
    trial.objective <= entry.objective - share * margins.objectiveMargin * entry.violation;
}
