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

export function isFinitePair({ violation, objective }: Measures): boolean {
  return Number.isFinite(violation) && Number.isFinite(objective);
}

/** Pairs that later iterates must improve on in one measure or the other (Fletcher and Leyffer 2002). */
export class Filter<Entry extends Measures = Measures> {
  /** In order of rising violation. Replaced, never changed in place, so a log may keep it. */
  entries: readonly Entry[] = [];

  /** Whether the trial is defined and clears every entry. */
  accepts(trial: Measures, envelope: Envelope<Entry>): boolean {
    return isFinitePair(trial) && this.entries.every((entry) => envelope(trial, entry));
  }

  /** Adds an entry and drops those that it dominates. */
  add(entry: Entry): void {
    const kept = this.entries.filter((other) => !dominates(entry, other));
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
