import type { CornerFilter } from "../../globalization/filter/corner-filter.js";
import type { PhaseOneIteration, PhaseOneOutcome } from "../../globalization/restoration/phase-one.js";
import type { CorrectedSearch } from "../../globalization/trust-region/corrected-search.js";
import { normInfinity } from "../../linalg/vector.js";
import type { Assessment } from "../../problem/check/stopping-test.js";
import type { Point } from "../../problem/point.js";
import type { Step } from "../../subproblems/sqp/step-solver.js";
import { type Iteration, type MethodRun, relay } from "../method.js";

interface PhaseTwoIteration {
  readonly point: Point;
  readonly multipliers: Float64Array;
  readonly error: number;
  readonly radius: number;
  readonly step: Step;
  readonly search: CorrectedSearch;
  readonly filter: CornerFilter;
  readonly isUnblocked: boolean;
}

const REJECTION_CODES: Readonly<Record<string, string>> = {
  "upper bound": "UB",
  "north-west corner": "NW",
  "south-east corner": "SE",
};

/** The manual's ±POXX: accepted or not, the phase, the kind of step (2 QP, 3 correction, 4 unblocked), and why not. */
function stepCode(phase: 1 | 2, { candidates, accepted }: CorrectedSearch, isUnblocked = false): string {
  if (isUnblocked) return `+${phase}4`;
  const rejection = candidates.at(-1)?.trial.rejection ?? "";
  return `${accepted ? "+" : "-"}${phase}${candidates.length > 1 ? 3 : 2}${REJECTION_CODES[rejection] ?? ""}`;
}

function details(
  radius: number,
  step?: number,
  penalty?: number,
  filter?: number,
  code?: string,
): Iteration["details"] {
  return { radius, step, penalty, filter, code };
}

/** Turns filterSQP's events into log records, and keeps the statistics of its manual (istat and rstat, §4.2). */
export class FilterSqpRecorder {
  constructor(private readonly statistics: Record<string, number>) {
    Object.assign(statistics, {
      restorationIterations: 0,
      corrections: 0,
      largestFilter: 0,
      largestRestorationFilter: 0,
    });
  }

  start(point: Point, multipliers: Float64Array, radius: number): Iteration {
    return { point, multipliers, details: details(radius) };
  }

  failure(point: Point, multipliers: Float64Array, radius: number): Iteration {
    return { point, multipliers, details: details(radius, undefined, undefined, undefined, "-22-8") };
  }

  assessed(step: Step, { multipliers }: Assessment): void {
    this.statistics.nullSpaceDimension = step.freeDimension;
    this.statistics.largestMultiplier = Math.max(
      normInfinity(multipliers.constraints),
      normInfinity(multipliers.bounds),
    );
    this.statistics.lastStep = step.length;
  }

  phaseTwo({ point, multipliers, error, radius, step, search, filter, isUnblocked }: PhaseTwoIteration): Iteration {
    const { statistics } = this;
    const { entries } = filter;
    statistics.corrections += search.candidates.length - 1;
    statistics.largestFilter = Math.max(statistics.largestFilter, entries.length);
    return {
      point,
      multipliers,
      error,
      details: details(
        radius,
        step.length,
        filter.penaltyValue(point),
        entries.length,
        stepCode(2, search, isUnblocked),
      ),
      trials: search.candidates.map(({ trial }) => trial),
      filter: entries,
    };
  }

  *phaseOne(restoration: Generator<PhaseOneIteration, PhaseOneOutcome, undefined>): MethodRun<PhaseOneOutcome> {
    const { statistics } = this;
    const outcome = yield* relay(restoration, ({ point, radius, step, search, filter }) => {
      statistics.restorationIterations++;
      statistics.corrections += Math.max(0, search.candidates.length - 1);
      statistics.largestRestorationFilter = Math.max(statistics.largestRestorationFilter, filter.length);
      return {
        point,
        details: details(radius, step.length, undefined, filter.length, stepCode(1, search)),
        trials: search.candidates.map(({ trial }) => trial),
        filter,
        isRestoring: true,
      };
    });
    statistics.unmetViolation = outcome.measures.objective;
    statistics.otherViolation = outcome.measures.violation;
    return outcome;
  }
}
