import { dominates, isFinitePair, type Measures, type Trial } from "../../../globalization/filter/filter.js";
import type { Frame } from "../views.js";

/** One iteration in the plane of violation and objective, with what led up to it. */
export interface FilterScene {
  readonly frame: Frame;
  /** What guards the method's progress. */
  readonly guard: "filter" | "funnel" | "none";
  /** The entries that the trials were judged against. `frame.filter` has those after the iteration. */
  readonly entries: readonly Measures[];
  /** The filter as it stood in earlier iterations. */
  readonly earlierFilters: readonly (readonly Measures[])[];
  /** The funnel's bound that they were judged against. */
  readonly funnel?: number;
  /** The funnel's bounds before that one. */
  readonly widerFunnels: readonly number[];
  /** The points accepted in earlier iterations. The last is where the trials start from. */
  readonly trail: readonly Measures[];
  readonly earlierRejections: readonly Measures[];
  readonly trials: readonly Trial[];
  /** Every point of the attempt, so that the axes stay put from one iteration to the next. */
  readonly everything: readonly Measures[];
  /** Where the attempt ends. */
  readonly goal?: Measures;
}

/** What the commonest of the methods' words for a rejection mean. */
const REASONS: ReadonlyMap<string | undefined, string> = new Map([
  ["filter", "it does not clear the filter, or the iterate, by the margin required"],
  ["objective", "the objective fell too little"],
  ["armijo", "the objective fell too little"],
  ["violation", "the violation fell too little"],
]);

const isSame = (a: Measures, b: Measures): boolean => a.violation === b.violation && a.objective === b.objective;
const isAccepted = (trial: Trial): boolean => !trial.rejection && isFinitePair(trial);

export function filterScene(frames: readonly Frame[], iteration: number): FilterScene | undefined {
  const frame = frames.findLast((candidate) => candidate.iteration <= iteration);
  if (!frame) return undefined;
  // Another attempt, or a restoration phase, has measures of its own.
  const kin = frames.filter(
    ({ attempt, isRestoring }) => attempt === frame.attempt && isRestoring === frame.isRestoring,
  );
  const hasTrials = kin.some(({ trials }) => trials.length > 0);
  const trialsOf = ({ trials, violation, objective }: Frame): readonly Trial[] =>
    hasTrials ? trials : [{ violation, objective }];
  const earlier = kin.slice(0, kin.indexOf(frame));
  const earlierTrials = earlier.flatMap(trialsOf);
  const allTrials = kin.flatMap(trialsOf);
  const funnels = [...new Set([...earlier, frame].flatMap(({ funnel }) => funnel ?? []))];
  const funnel = earlier.at(-1)?.funnel ?? frame.funnel;
  const hasFilter = kin.some(({ filter }) => filter.length > 0);
  return {
    frame,
    guard: funnel !== undefined ? "funnel" : hasFilter ? "filter" : "none",
    entries: entriesBefore(frame, earlier.at(-1), earlierTrials.findLast(isAccepted)),
    earlierFilters: earlier.map(({ filter }) => filter),
    funnel,
    widerFunnels: funnels.filter((bound) => bound > (funnel as number)),
    trail: earlierTrials.filter(isAccepted),
    earlierRejections: earlierTrials.filter((trial) => trial.rejection && isFinitePair(trial)),
    trials: trialsOf(frame),
    everything: [...allTrials, ...kin.flatMap(({ filter }) => filter.slice(-1))].filter(isFinitePair),
    goal: allTrials.findLast(isAccepted),
  };
}

/** The iteration that rejects a trial for the plainest reason, against the fullest filter or narrowest funnel. */
export function tellingIteration(frames: readonly Frame[]): number | undefined {
  const funnels = [...new Set(frames.map(({ funnel }) => funnel))];
  const worth = ({ trials, filter, funnel, isRestoring }: Frame): number => {
    const rejected = trials.filter((trial) => trial.rejection && isFinitePair(trial));
    if (isRestoring || rejected.length === 0) return 0;
    const isBlocked = (trial: Trial): boolean =>
      trial.violation > (funnel ?? Infinity) || filter.some((entry) => dominates(entry, trial));
    return (
      (1 + filter.length + funnels.indexOf(funnel)) * (rejected.some(isBlocked) ? 4 : 1) +
      Number(trials.some(isAccepted))
    );
  };
  const best = frames.reduce((a, b) => (worth(b) > worth(a) ? b : a), frames[0]);
  return best && worth(best) > 0 ? best.iteration : undefined;
}

/** A filter loses an entry only to one that dominates it. Any other loss means that it was started afresh. */
function entriesBefore({ filter, trials }: Frame, previous?: Frame, iterate?: Measures): readonly Measures[] {
  const holds = (point: Measures): boolean => filter.some((entry) => isSame(entry, point));
  // A method that enters the iterate itself judges the trials against it too.
  if (iterate && holds(iterate) && !trials.some(holds)) return filter;
  const isGrown = previous?.filter.every((old) => filter.some((entry) => dominates(entry, old)));
  if (previous && isGrown && previous.filter.length > 0) return previous.filter;
  return filter.filter((entry) => !trials.some((trial) => isSame(trial, entry)));
}

/** What happened in the iteration, in a sentence or two. */
export function narrate(scene: FilterScene): string {
  const { frame, trials, trail, entries, funnel } = scene;
  const last = trials.at(-1);
  if (!last) return trail.length === 0 ? "The start. Nothing has been tried yet." : "No point was tried.";
  const opening = frame.isRestoring ? "Restoring feasibility. " : "";
  const why = (trial: Trial): string => {
    if (!isFinitePair(trial)) return `it was given up before both measures were known (${trial.rejection})`;
    if (entries.some((entry) => dominates(entry, trial))) return "an entry of the filter beats it on both counts";
    if (funnel !== undefined && trial.violation > funnel) return "it lies outside the funnel";
    return REASONS.get(trial.rejection) ?? `it failed the method's test “${trial.rejection}”`;
  };
  if (last.rejection) {
    return `${opening}Rejected${trials.length > 1 ? ` ${trials.length} trials, the last` : ""} because ${why(last)}.`;
  }
  const rejected = trials.filter((trial) => trial.rejection);
  const others = rejected.length > 1 ? `${rejected.length} trials were rejected, the first` : "A trial was rejected";
  const prelude = rejected.length > 0 ? `${others} because ${why(rejected[0])}. Then one was accepted` : "Accepted";
  const isNewEntry = frame.filter.some((entry) => !scene.earlierFilters.at(-1)?.some((old) => isSame(old, entry)));
  const isNarrower = funnel !== undefined && (frame.funnel as number) < funnel;
  const effect = isNarrower ? " The funnel narrows." : isNewEntry ? " The filter gains an entry." : "";
  return `${opening}${prelude}${trade(trail.at(-1), last)}.${effect}`;
}

function trade(from: Measures | undefined, to: Measures): string {
  if (!from) return "";
  const [violation, objective] = [Math.sign(to.violation - from.violation), Math.sign(to.objective - from.objective)];
  if (violation < 0 && objective < 0) return ": better on both counts";
  if (objective < 0)
    return violation > 0 ? ": a better objective, paid for with more violation" : ": a better objective";
  if (violation < 0) return objective > 0 ? ": less violation, paid for with a worse objective" : ": less violation";
  return ", though it is no better on either count";
}
