import type { Origin } from "../line-search/armijo.js";
import type { Judgement } from "../line-search/point-search.js";
import type { Measures } from "./filter.js";
import { type FilterConstants, LineSearchFilter, standardFilterConstants } from "./line-search-filter.js";

/**
 * The tests of `LineSearchFilter`, made against the worst of the latest `memory` + 1 iterates: Costa and Fernandes,
 * eq. (15)–(19). Without memory they are the usual ones. A step is of type "f" if the switching condition holds for
 * it, and otherwise of type "h".
 */
export class SwitchingFilter {
  private readonly rules: LineSearchFilter;
  private readonly window: Origin[] = [];
  private origin: Origin = { violation: 0, objective: 0, slope: 0 };
  /** θ̂ and f̂, with the iterate's slope. */
  private worst = this.origin;

  constructor(
    constants: Partial<FilterConstants>,
    private readonly memory = 0,
  ) {
    this.rules = new LineSearchFilter({ ...standardFilterConstants(0), smallViolation: Infinity, ...constants });
  }

  get entries(): readonly Measures[] {
    return this.rules.filter.entries;
  }

  clear(): void {
    this.rules.filter.clear();
    this.window.length = 0;
  }

  /** Starts a search from a new iterate. */
  begin(origin: Origin): void {
    const { window } = this;
    window.push(origin);
    if (window.length > this.memory + 1) window.shift();
    this.origin = origin;
    this.worst = {
      violation: window.reduce((most, past) => Math.max(most, past.violation), 0),
      objective: window.reduce((most, past) => Math.max(most, past.objective), -Infinity),
      slope: origin.slope,
    };
  }

  /** α_min. An objective below the window's worst leaves room for a step of any length. */
  get shortestLength(): number {
    const { origin, worst, rules } = this;
    const room = worst.objective - origin.objective;
    if (origin.slope < 0 && room > rules.constants.objectiveMargin * origin.violation) return 0;
    return rules.minimumStep(origin);
  }

  judge(trial: Measures, length: number): Judgement {
    const { rules, origin, worst } = this;
    const isSwitching = origin.violation <= rules.constants.smallViolation && rules.isSwitching(worst, length);
    let rejection = this.objection(trial);
    if (isSwitching && !rules.decreasesEnough(worst, trial, length)) rejection ??= "Armijo";
    if (!isSwitching && !rules.envelope(trial, this.corner)) rejection ??= "no progress";
    return { ...trial, rejection, type: isSwitching ? "f" : "h" };
  }

  /** Whether a restoration phase that began at the iterate may end at this pair. */
  admits(trial: Measures): boolean {
    return !this.objection(trial) && this.rules.envelope(trial, this.corner);
  }

  /** Forbids the pairs that make no progress on the iterate. */
  augment(): void {
    if (this.corner.violation > 0) this.rules.filter.add(this.corner);
  }

  private objection(trial: Measures): string | undefined {
    const { constants, filter, envelope } = this.rules;
    if (trial.violation >= constants.largestViolation) return "violation too large";
    return filter.accepts(trial, envelope) ? undefined : "filter";
  }

  /** The entry whose envelope has its corner at ((1 − γ_θ)·θ̂, f̂ − γ_f·θ), for the iterate's own θ. */
  private get corner(): Measures {
    const { violation, objective } = this.worst;
    const margin = this.rules.constants.objectiveMargin;
    return { violation, objective: objective + margin * (violation - this.origin.violation) };
  }
}
