import { clamp, normInfinity } from "../../linalg/vector.js";
import { type Envelope, Filter, isFinitePair, type Measures } from "./filter.js";

export interface CornerEntry extends Measures {
  /** Δq of the latest QP solved at this point, or 0 if that is negative. */
  readonly predictedReduction: number;
  /** μ: what a unit of violation is worth in the objective here. */
  readonly penalty: number;
}

export interface CornerMargins {
  /** β. */
  readonly violationShare: number;
  /** α₁. */
  readonly reductionShare: number;
  /** α₂. */
  readonly penaltyShare: number;
}

/** How much steeper, or flatter, than μ the filter continues past its two ends. */
const CORNER_FACTOR = 1000;

/** The power of ten just above the largest multiplier, within [1e-6, 1e6]. */
export function penaltyEstimate(multipliers: Float64Array): number {
  return clamp(10 ** Math.floor(Math.log10(normInfinity(multipliers)) + 1), 1e-6, 1e6);
}

/**
 * The filter of Fletcher and Leyffer (2002): an envelope of sufficient reduction, an upper bound on the violation,
 * and rules for its north-west and south-east corners.
 */
export class CornerFilter {
  private readonly filter = new Filter<CornerEntry>();
  private current?: CornerEntry;

  constructor(
    /** u. */
    public violationBound: number,
    private readonly margins: CornerMargins,
  ) {}

  get entries(): readonly CornerEntry[] {
    return this.filter.entries;
  }

  /** Enters the iterate. Entering the same pair again only updates its Δq and μ. */
  enter(pair: Measures, predictedReduction: number, multipliers: Float64Array): void {
    const { violation, objective } = pair;
    this.current = {
      violation,
      objective,
      predictedReduction: Math.max(0, predictedReduction),
      penalty: penaltyEstimate(multipliers),
    };
    this.filter.add(this.current);
  }

  /** f + μh, with the iterate's μ. */
  penaltyValue({ objective, violation }: Measures): number {
    return objective + (this.current?.penalty ?? 1) * violation;
  }

  isWithinBound(violation: number): boolean {
    return violation <= this.margins.violationShare * this.violationBound;
  }

  /** Why the trial is not acceptable, or undefined if it is. */
  objection(trial: Measures): string | undefined {
    if (!Number.isFinite(trial.violation)) return "undefined";
    if (!this.isWithinBound(trial.violation)) return "upper bound";
    if (!isFinitePair(trial)) return "undefined";
    if (!this.filter.accepts(trial, this.envelope)) return "filter";

    const { entries } = this;
    if (entries.length === 0) return undefined;
    const isAbove = (entry: CornerEntry, slope: number): boolean =>
      trial.objective + slope * trial.violation > entry.objective + slope * entry.violation;
    const [first, last] = [entries[0], entries[entries.length - 1]];
    if (trial.violation < first.violation && isAbove(first, first.penalty * CORNER_FACTOR)) return "north-west corner";
    if (trial.objective < last.objective && isAbove(last, last.penalty / CORNER_FACTOR)) return "south-east corner";
    return undefined;
  }

  /** Makes room for a point that is taken although it is not acceptable. The falling bound prevents cycling. */
  unblock(pair: Measures): void {
    this.makeRoomFor(pair);
    this.violationBound = Math.max(pair.violation / this.margins.violationShare ** 2, this.violationBound / 10);
  }

  /** Drops the entries that block a pair, and leaves the bound alone. */
  makeRoomFor(pair: Measures): void {
    this.filter.unblock(pair, this.envelope);
  }

  private readonly envelope: Envelope<CornerEntry> = (trial, entry) => {
    const { violationShare, reductionShare, penaltyShare } = this.margins;
    const margin = Math.max(reductionShare * entry.predictedReduction, penaltyShare * entry.violation * entry.penalty);
    return (
      (entry.violation > 0 && trial.violation <= violationShare * entry.violation) ||
      trial.objective <= entry.objective - margin
    );
  };
}
