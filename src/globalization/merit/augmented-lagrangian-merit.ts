import type { Measures } from "../filter/filter.js";
import type { Origin } from "../line-search/armijo.js";
import { decreasesEnough } from "../line-search/armijo.js";
import type { Judgement } from "../line-search/point-search.js";

/**
 * Armijo's test on L̄ + ½η·θ², along a direction on which θ² has the slope −2θ². The penalty η rises as in
 * Gill, Murray, Saunders and Wright, report SOL 86-6 (1986).
 */
export class AugmentedLagrangianMerit {
  penalty = 0;
  private origin: Origin = { violation: 0, objective: 0, slope: 0 };

  constructor(private readonly armijoFactor: number) {}

  /** Starts a search, with η raised if need be until the merit function's slope is at most −½·`curvature`. */
  begin(origin: Origin, curvature: number): void {
    this.origin = origin;
    const needed = (origin.slope + curvature / 2) / origin.violation ** 2;
    if (needed > this.penalty && needed < Infinity) this.penalty = Math.max(needed, 2 * this.penalty);
  }

  judge(trial: Measures, length: number): Judgement {
    const { origin, penalty } = this;
    const merit = ({ objective, violation }: Measures): number => objective + (penalty * violation ** 2) / 2;
    const slope = origin.slope - penalty * origin.violation ** 2;
    const isLower = decreasesEnough(merit(origin), merit(trial), this.armijoFactor * length * slope);
    return { ...trial, type: "merit", rejection: isLower ? undefined : "Armijo" };
  }
}
