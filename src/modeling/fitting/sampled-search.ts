import { gather } from "../../linalg/indices.js";
import { Random } from "../../support/random.js";
import { DifferencedBlock } from "../functions/block.js";
import type { Statement } from "../functions/statement.js";
import { UserFunction } from "../functions/user-function.js";
import type { Curve } from "./curve.js";
import { KernelBlock } from "./kernel-block.js";
import { type Observations, ResidualBlock } from "./residual-block.js";
import { RowKernel } from "./row-kernel.js";
import { type SearchProblem, searchStart } from "./start-search.js";

const MOST_POINTS = 300;

/** Searches for a start on a sample of the data, with at most half of the time and evaluations. */
export function searchOnSample(
  curve: Curve,
  { values, factors }: Observations,
  { settings, data, domain, ledger: { budget }, users: [main] }: Statement,
  starts: Pick<SearchProblem, "given" | "hint">,
): Float64Array {
  const { seed, timeLimit, evaluationLimit } = settings;
  const points = samplePoints(values.length, new Random(seed));
  const model = curve.restrict(points);
  const isExact = model instanceof RowKernel;
  const fn = isExact ? (x: number[]): Float64Array => model.values(Float64Array.from(x)) : model;
  const observations = { values: gather(values, points), factors: factors && gather(factors, points) };
  const deadline = (budget.seconds + timeLimit) / 2;
  return budget.exempt(() => {
    const user = new UserFunction({ ...main.declaration, fn, given: {} }, main.meter, data.start);
    const block = isExact
      ? new KernelBlock(model, (x) => user.at(x), domain)
      : new DifferencedBlock(user, domain, "all");
    return searchStart({
      ...starts,
      residuals: new ResidualBlock(block, observations),
      predictors: curve.predictors.map((column) => gather(column, points)),
      observed: observations.values,
      isExact,
      domain,
      seed,
      isLate: () =>
        budget.expiry !== undefined || budget.seconds > deadline || budget.evaluations.objective > evaluationLimit / 2,
    });
  });
}

/** One point at random from each stretch, since points at a fixed stride would alias a periodic signal. */
function samplePoints(total: number, random: Random): Int32Array {
  const count = Math.min(total, MOST_POINTS);
  const edge = (k: number): number => Math.floor((k * total) / count);
  return new Int32Array(count).map((_, k) => edge(k) + random.integer(edge(k + 1) - edge(k)));
}
