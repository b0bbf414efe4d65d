import type { Trial } from "../../globalization/filter/filter.js";
import { gather } from "../../linalg/indices.js";
import { allFinite, dot, equal, norm2 } from "../../linalg/vector.js";
import { SystemModel, type SystemParts } from "./system-model.js";

const SUCCESS_RATIO = 0.01;
const POOR_RATIO = 0.25;
const GOOD_RATIO = 0.75;
/** A reduction below this share of ‖c_E‖² is lost in rounding. */
const NEGLIGIBLE_SHARE = 1e-15;

/** Trust-region Gauss-Newton on the equalities alone. Gu and Wang only cite their restoration phase. */
export class EqualityRestoration {
  /** It is kept from one restoration to the next, for most take only a step or two. */
  constructor(
    private readonly parts: SystemParts,
    public radius: number,
  ) {}

  /** The next iterate, or undefined at a local minimum of ‖c_E‖. Each point tried is added to `trials`. */
  advance(model: SystemModel, trials: Trial[]): SystemModel | undefined {
    const { parts } = this;
    const squares = dot(model.residual, model.residual);
    for (;;) {
      const step = model.normalStep(this.radius);
      const predicted = model.residualReduction(step);
      const point = model.point.moved(step);
      if (!(predicted > NEGLIGIBLE_SHARE * squares) || equal(point.x, model.point.x)) return undefined;
      const residual = gather(point.excess, parts.equalities);
      let ratio = (squares - dot(residual, residual)) / 2 / predicted;
      const isUndefined = !allFinite(point.excess) || (ratio >= SUCCESS_RATIO && !allFinite(point.jacobian.values));
      if (isUndefined) ratio = -Infinity;
      if (ratio < POOR_RATIO) this.radius = norm2(step) / 4;
      else if (ratio > GOOD_RATIO) this.radius = Math.max(this.radius, 2 * norm2(step));
      const rejection = ratio >= SUCCESS_RATIO ? undefined : isUndefined ? "undefined" : "ratio";
      trials.push({ ...parts.measure(point), rejection });
      if (!rejection) return new SystemModel(parts, point);
    }
  }
}
