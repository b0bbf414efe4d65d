import type { Steps } from "../../solver/driver.js";
import { runToEnd } from "../../solver/solve.js";
import { finiteVector } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { resolveOptions } from "../../support/option-schema.js";
import { DifferencedBlock, GivenBlock } from "../functions/block.js";
import { checkDerivatives } from "../functions/check-derivatives.js";
import { LEAST_LIMIT_FOR_TRACING, probesNear } from "../functions/traced-set.js";
import { toPlain } from "../functions/user-values.js";
import type { Curve } from "./curve.js";
import { CurveFit } from "./curve-fit.js";
import { FunctionModel } from "./function-model.js";
import { KernelBlock } from "./kernel-block.js";
import { FIT_OPTIONS, type FitSettings } from "./options.js";
import { RowKernel } from "./row-kernel.js";
import type { FitData, FitOptions, FitResult } from "./types.js";

/**
 * Fits `model(t, parameters)` to data, and estimates the parameters' errors.
 *
 * @example
 * ```ts
 * import { fit } from "tamis";
 *
 * const data = { x: [0, 1, 2, 3, 4], y: [5.1, 3, 1.9, 1.1, 0.7] };
 * const result = fit((t, [a, b]) => a * Math.exp(b * t), data, [1, 1]);
 * console.log(result.x, result.standardErrors, result.warnings);
 * ```
 */
export function fit<Predictor extends number | ArrayLike<number> = number>(
  model: (t: Predictor, parameters: number[]) => number,
  data: FitData<Predictor>,
  x0: ArrayLike<number>,
  options?: FitOptions<Predictor>,
): FitResult {
  const settings = resolveOptions(FIT_OPTIONS, options, "options");
  return runToEnd(new FunctionFit(new FunctionModel(model, data), finiteVector(x0, "x0"), settings).run());
}

/** Picks the model's derivatives: the user's, or else a trace, or else differences. */
class FunctionFit {
  private readonly fit: CurveFit;
  /** While it is set, it stands in for the model. */
  private kernel?: RowKernel;

  constructor(
    private readonly model: FunctionModel,
    x0: Float64Array,
    private readonly settings: FitSettings,
  ) {
    const { jacobian } = settings;
    const curve: Curve = {
      predict: (x: number[]): Float64Array => this.kernel?.values(Float64Array.from(x)) ?? model.predict(x),
      given: { jacobian: jacobian && ((x: number[]) => model.points.map((point) => jacobian(point, x))) },
      observed: model.observed,
      predictors: model.columns,
      restrict: (points) => this.kernel?.restrict(points) ?? ((x: number[]) => model.predict(x, points)),
      nameOfPoint: (index: number): string => `data.x[${index}]`,
    };
    this.fit = new CurveFit(curve, x0, settings);
  }

  *run(): Steps<FitResult> {
    const { fit, settings } = this;
    const { users, data, domain, ledger } = fit.statement;
    let reason = 'options.derivatives is "differences".';
    if (settings.derivatives !== "differences" && settings.jacobian) {
      const block = new GivenBlock(users[0], domain);
      if (settings.checkDerivatives) ledger.budget.exempt(() => checkDerivatives(block, data.start, domain));
      yield* fit.solve(block);
      return fit.finish(block, { source: "given", reason: "Its derivatives were given in options." });
    }
    if (settings.derivatives !== "differences") {
      const outcome = yield* this.runTraced();
      if (typeof outcome !== "string") return outcome;
      reason = `Not traced, because ${outcome}.`;
    }
    if (settings.derivatives === "exact") {
      throw new TamisError(`options.derivatives is "exact", but the model has none. ${reason}`);
    }
    const block = new DifferencedBlock(users[0], domain, settings.warmStart ? "start" : "end");
    yield* fit.solve(block);
    return fit.finish(block, { source: "differences", reason });
  }

  /** The result, or why a trace cannot give one. */
  private *runTraced(): Steps<FitResult | string> {
    const { fit, model, settings } = this;
    const { users, data, domain, ledger } = fit.statement;
    if (settings.evaluationLimit < LEAST_LIMIT_FOR_TRACING)
      return "options.evaluationLimit leaves no room to check a trace";
    const template = model.trace(data.start.length, settings.scope);
    if (typeof template === "string") return `it ${template}`;
    const kernel = new RowKernel(template, model.columns, model.observed.length, data.start.length);
    const agrees = (x: Float64Array, real: Float64Array): boolean => model.agrees(template, x, real, kernel.values(x));
    const differs = "it does not return what its source and options.scope say";
    const points = [data.start, ...probesNear(data.start, domain)];
    if (!ledger.budget.exempt(() => points.every((x) => agrees(x, users[0].at(x))))) return `${differs} near the start`;

    this.kernel = kernel;
    const block = new KernelBlock(kernel, (x) => users[0].at(x), domain);
    const x = Float64Array.from((yield* fit.solve(block, 1)).x);
    const reason = "Its source was traced, and agrees with it near the start and at the answer.";
    const result = fit.finish(block, { source: "traced", reason });
    this.kernel = undefined;
    result.evaluations.objective = ++ledger.budget.evaluations.objective;
    return agrees(x, model.predict(toPlain(x))) ? result : `${differs} at the answer`;
  }
}
