import { FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { type Envelope, Filter, isFinitePair, type Measures } from "./filter.js";

export const AVERAGED_FILTER_OPTIONS = {
  violationMargin: numberOption(0.5, FRACTION, "γ_θ: the share of E by which θ must fall, (13)."),
  objectiveMargin: numberOption(0.5, FRACTION, "γ_Φ: or the share of θ by which Φ must fall below D."),
  violationBound: numberOption(1e4, POSITIVE, "θ stays below this multiple of max(1, θ₀)."),
  memoryWeight: numberOption(0.5, { atLeast: 0, below: 1 }, "η_k: the weight of the past in D and E; 0 is monotone."),
};

/** An entry is the corner of a forbidden region, and has its margins built in. */
const OUTSIDE: Envelope = (trial, corner) => trial.violation < corner.violation || trial.objective < corner.objective;

/** A filter of (θ, Φ) whose references E and D are averages over the iterates: Gu and Wang (2015), (13) to (16). */
export class AveragedFilter {
  private readonly corners = new Filter();
  private readonly ceiling: number;
  private average: Measures;
  /** Q. */
  private mass = 1;

  constructor(
    private iterate: Measures,
    private readonly options: OptionValues<typeof AVERAGED_FILTER_OPTIONS>,
  ) {
    this.average = iterate;
    // Departure: the paper's fixed 10⁴ would forbid every point near a start above it.
    this.ceiling = options.violationBound * Math.max(1, iterate.violation);
  }

  get entries(): readonly Measures[] {
    return this.corners.entries;
  }

  /** (E, D). Departure: Lemma 1 takes the averages to be above the iterate's values, which fails once those rise. */
  get reference(): Measures {
    const { average, iterate } = this;
    return {
      violation: Math.max(average.violation, iterate.violation),
      objective: Math.max(average.objective, iterate.objective),
    };
  }

  /** Why a trial is in the forbidden region, if it is. */
  veto(trial: Measures): string | undefined {
    if (!isFinitePair(trial)) return "undefined";
    if (trial.violation >= this.ceiling) return "above the ceiling";
    return this.corners.accepts(trial, OUTSIDE) ? undefined : "filter";
  }

  /** (13). */
  isSufficient(trial: Measures): boolean {
    const { violation, objective } = this.corner;
    return trial.violation <= violation || trial.objective <= objective;
  }

  /** (16). */
  forbidCorner(): void {
    this.corners.add(this.corner);
  }

  /** Step 6, with the new iterate's values as in (22); the step itself prints the old one's. */
  moveTo(iterate: Measures): void {
    const past = this.options.memoryWeight * this.mass;
    const { violation, objective } = this.average;
    this.mass = past + 1;
    this.iterate = iterate;
    this.average = {
      violation: (past * violation + iterate.violation) / this.mass,
      objective: (past * objective + iterate.objective) / this.mass,
    };
  }

  private get corner(): Measures {
    const { reference, options, iterate } = this;
    return {
      violation: (1 - options.violationMargin) * reference.violation,
      objective: reference.objective - options.objectiveMargin * iterate.violation,
    };
  }
}
