/** The two measures that a filter trades against each other. Methods differ in what they put in each. */
export interface Measures {
  readonly violation: number;
  readonly objective: number;
}

/** A point that was tried, in the plane of the two measures that it was judged by. */
export interface Trial extends Measures {
  /** Why it was rejected; absent if it was accepted. */
  readonly rejection?: string;
}

/** Whether a trial clears one entry. */
export type Envelope<Entry extends Measures = Measures> = (trial: Measures, entry: Entry) => boolean;

export function dominates(a: Measures, b: Measures): boolean {
  return a.violation <= b.violation && a.objective <= b.objective;
}

/**
 * h ≤ β·hⱼ or f ≤ fⱼ − γ·h: the envelope of Chin and Fletcher (2003), which slopes with the trial's violation.
 *
 * @example
 * ```ts
 * import { Filter, slopingEnvelope } from "tamis/parts";
 *
 * const filter = new Filter();
 * filter.add({ violation: 1, objective: 10 });
 * console.log(filter.accepts({ violation: 2, objective: 9 }, slopingEnvelope(0.99, 0.01))); // true
 * ```
 */
export function slopingEnvelope(violationShare: number, objectiveMargin: number): Envelope {
  return (trial, entry) =>
    trial.violation <= violationShare * entry.violation ||
    trial.objective <= entry.objective - objectiveMargin * trial.violation;
}

/** The two measures alone, so that a filter does not keep a whole point alive. */
export function pairOf({ violation, objective }: Measures): Measures {
  return { violation, objective };
}

export function isFinitePair({ violation, objective }: Measures): boolean {
  return Number.isFinite(violation) && Number.isFinite(objective);
}

/** Pairs that later iterates must improve on in one measure or the other (Fletcher and Leyffer 2002). */
export class Filter<Entry extends Measures = Measures> {
  /** In order of rising violation. Replaced, never changed in place, so a log may keep it. */
  entries: readonly Entry[] = [];

  /** A nonmonotone filter tolerates up to `tolerated` entries that block a trial; the usual one none. */
  constructor(private readonly tolerated = 0) {}

  /** Whether the trial is defined and clears the entries, and the `iterate` if that is given. */
  accepts(trial: Measures, envelope: Envelope<Entry>, iterate?: Entry): boolean {
    let blockers = iterate && !envelope(trial, iterate) ? 1 : 0;
    for (const entry of this.entries) if (!envelope(trial, entry)) blockers++;
    return isFinitePair(trial) && blockers <= this.tolerated;
  }

  /** Adds an entry and drops those that it makes redundant. */
  add(entry: Entry): void {
    const isRedundant = (other: Entry): boolean =>
      dominates(entry, other) &&
      (this.tolerated === 0 ||
        this.entries.filter((third) => third !== other && dominates(third, other)).length >= this.tolerated);
    const kept = this.entries.filter((other) => !isRedundant(other));
    const after = kept.findIndex((other) => other.violation > entry.violation);
    kept.splice(after < 0 ? kept.length : after, 0, entry);
    this.entries = kept;
  }

  /** Drops the entries that the trial does not clear. */
  unblock(trial: Measures, envelope: Envelope<Entry>): void {
    this.entries = this.entries.filter((entry) => envelope(trial, entry));
  }

  clear(): void {
    this.entries = [];
  }
}
