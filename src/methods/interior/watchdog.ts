import type { Origin } from "../../globalization/line-search/armijo.js";
import type { Direction, Iterate } from "./barrier-iterate.js";
import type { BarrierSearch, Step } from "./barrier-search.js";

/** Shortened steps in a row that start a watch. */
const TRIGGER = 10;
/** Full steps that may be taken on trust. */
const TRUSTED_STEPS = 3;

/**
 * §3.2, case II: after many shortened steps a few full ones are taken on trust. Unless one of them would have been
 * accepted where the watch began, the method goes back there.
 */
export class Watchdog {
  private shortenedSteps = 0;
  private watch?: { readonly iterate: Iterate; readonly origin: Origin; readonly length: number; steps: number };

  constructor(private readonly search: BarrierSearch) {}

  /** While it is, μ must not change. */
  get isWatching(): boolean {
    return this.watch !== undefined;
  }

  forget(): void {
    this.shortenedSteps = 0;
    this.watch = undefined;
  }

  step(iterate: Iterate, direction: Direction, origin: Origin, mu: number): Step {
    const { search } = this;
    if (!this.watch && this.shortenedSteps < TRIGGER) {
      const step = search.search(iterate, direction, origin, mu);
      this.shortenedSteps = step.kind === "shortened" ? this.shortenedSteps + 1 : 0;
      return step;
    }
    this.shortenedSteps = 0;
    const step = search.leap(iterate, direction, mu);
    const watch = this.watch ?? { iterate, origin, length: step.length, steps: 0 };
    this.watch = undefined;
    if (step.next && !search.rules.rejection(watch.origin, step.trials[0], watch.length)) {
      search.rules.record(watch.origin, step.trials[0], watch.length);
      return step;
    }
    if (!step.next || watch.steps++ >= TRUSTED_STEPS) return { ...step, next: watch.iterate, kind: "undone" };
    this.watch = watch;
    return step;
  }
}
