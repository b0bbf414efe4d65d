import { inexactRestorationDfo } from "../../methods/derivative-free/inexact-restoration-dfo.js";
import { trustFunnelDfo } from "../../methods/derivative-free/trust-funnel-dfo.js";
import type { Method } from "../../methods/method.js";
import type { ValuesOnly } from "../../problem/check/value-check.js";
import { hasCrossedBounds } from "../../problem/problem.js";
import { Refusal } from "../../support/errors.js";
import type { Strategy } from "../driver.js";
import { isBetterVerdict } from "../ranking.js";

export function requireValuesOnly({ id, valuesOnly }: Method): void {
  if (valuesOnly) return;
  const fitting = ["auto", trustFunnelDfo.id, inexactRestorationDfo.id].join(", ");
  throw new Refusal(
    `The method ${id} needs derivatives, but options.derivatives is "none". Methods that fit: ${fitting}.`,
  );
}

/** What "auto" does when these functions have no derivatives. Values are costly, so it makes at most two attempts. */
export function autoWithoutDerivatives(which: ValuesOnly): Strategy {
  const [method, reason] =
    which === "all"
      ? [trustFunnelDfo, "only values are known"]
      : [inexactRestorationDfo, "only the constraints have derivatives"];
  return function* (driver, problem, isWarmStart) {
    const first = yield* driver.attempt({ method, reason, problem, isWarmStart });
    const isInDoubt = which === "objective" && (first.status === "stalled" || first.status === "infeasible");
    if (!isInDoubt || hasCrossedBounds(problem) || driver.isInterrupted || driver.iterationsLeft <= 0) return first;
    const second = yield* driver.attempt({
      method: trustFunnelDfo,
      reason: `the last attempt ended ${first.status}`,
      problem: { ...problem, start: first.point.x },
      isWarmStart: false,
    });
    return isBetterVerdict(second, first, driver.settings) ? second : first;
  };
}
