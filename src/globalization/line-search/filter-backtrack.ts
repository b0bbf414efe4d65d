import type { Measures } from "../filter/filter.js";
import type { LineSearchFilter, Rejection } from "../filter/line-search-filter.js";
import type { Origin } from "./armijo.js";

/** The points that a search may try. */
export interface SearchPath<Candidate extends Measures> {
  /** The first step length; 1 by default. */
  readonly longest?: number;
  /** A length below which the point would not move, whatever α_min allows; 1e-16 by default. */
  readonly shortest?: number;
  at(length: number): Candidate;
  /** Second-order corrections of the first trial. Each is asked for only after the one before was rejected. */
  corrections?(rejected: Candidate): Iterable<Candidate>;
  /** The length to try after this one; half of it by default. */
  shorten?(length: number, rejected: Candidate, rejection: Rejection): number;
}

export interface JudgedTrial extends Measures {
  readonly rejection?: Rejection;
}

export interface SearchResult<Candidate> {
  /** Absent if the step became too short, which calls for restoration. */
  readonly accepted?: Candidate;
  readonly length: number;
  readonly trials: JudgedTrial[];
}

/** Step A-5 of Wächter and Biegler (2006): shortens the step until the filter accepts it, and updates the filter. */
export function backtrack<Candidate extends Measures>(
  rules: LineSearchFilter,
  origin: Origin,
  path: SearchPath<Candidate>,
): SearchResult<Candidate> {
  const trials: JudgedTrial[] = [];
  const shortest = Math.max(rules.minimumStep(origin), path.shortest ?? 1e-16);
  let length = path.longest ?? 1;
  const judge = (candidate: Candidate): Rejection | undefined => {
    const rejection = rules.rejection(origin, candidate, length);
    trials.push({ violation: candidate.violation, objective: candidate.objective, rejection });
    if (!rejection) rules.record(origin, candidate, length);
    return rejection;
  };
  do {
    const candidate = path.at(length);
    const rejection = judge(candidate);
    if (!rejection) return { accepted: candidate, length, trials };
    if (trials.length === 1 && path.corrections) {
      for (const corrected of path.corrections(candidate)) {
        if (!judge(corrected)) return { accepted: corrected, length, trials };
      }
    }
    length = path.shorten?.(length, candidate, rejection) ?? length / 2;
  } while (length >= shortest);
  return { length, trials };
}
