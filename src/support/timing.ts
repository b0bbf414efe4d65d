const PHASES = ["compiling", "ordering", "factoring", "solving", "evaluating"] as const;

type Phase = (typeof PHASES)[number];

/** Seconds in each phase. Time in a nested phase counts for that phase alone. */
export type Split = Record<Phase | "rest", number>;

/** Like any profiler, the clock belongs to the thread. It is off unless `startTiming` has been called. */
let clock: { readonly split: Split; phase: Phase | "rest"; since: number } | undefined;

function switchTo(phase: Phase | "rest"): void {
  if (!clock) return;
  const now = performance.now();
  clock.split[clock.phase] += (now - clock.since) / 1000;
  clock.phase = phase;
  clock.since = now;
}

/** Does the work, and books its time to a phase. */
export function timed<Value>(phase: Phase, work: () => Value): Value {
  if (!clock) return work();
  const outer = clock.phase;
  switchTo(phase);
  try {
    return work();
  } finally {
    switchTo(outer);
  }
}

/** Starts the clock. The function returned stops it, and gives the split. */
export function startTiming(): () => Split {
  const split = Object.fromEntries([...PHASES, "rest"].map((phase) => [phase, 0])) as Split;
  clock = { split, phase: "rest", since: performance.now() };
  return () => {
    switchTo("rest");
    clock = undefined;
    return split;
  };
}
