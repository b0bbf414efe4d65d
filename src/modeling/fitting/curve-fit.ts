import { type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { filled, norm2 } from "../../linalg/vector.js";
import { nameOfVariable } from "../../problem/problem.js";
import { isLimit, isSuccess } from "../../problem/result.js";
import type { Steps } from "../../solver/driver.js";
import { residualsFirst } from "../../solver/residuals-first.js";
import { finiteVector } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import type { Block } from "../functions/block.js";
import { solveFunctions } from "../functions/solve-functions.js";
import { readStatement, type Statement } from "../functions/statement.js";
import type { DerivativeReport, FunctionResult } from "../functions/types.js";
import type { Curve } from "./curve.js";
import { missesTheData } from "./lack-of-fit.js";
import { ROBUST_LOSSES, robustDeviation, type ScaledLoss } from "./losses.js";
import type { FitSettings } from "./options.js";
import { type Observations, ResidualBlock } from "./residual-block.js";
import { searchOnSample } from "./sampled-search.js";
import { type SlopesLeft, slopesLeft } from "./slopes-left.js";
import { fitStatistics } from "./statistics.js";
import type { FitResult } from "./types.js";

const FIT_LIMITS = { parameters: 1000, entries: 25_000_000 };
/** The scale of a robust loss is estimated again until it changes by less than this share, or so many times. */
const [SCALE_TOLERANCE, MOST_SCALE_ROUNDS] = [1e-3, 30];

/** A fit whose arguments have been checked. It runs the solves, and makes the statistics of their answer. */
export class CurveFit {
  readonly statement: Statement;
  private readonly observations: Observations;
  private robust?: ScaledLoss;
  private last?: FunctionResult;
  private wasRestarted = false;

  constructor(
    private readonly curve: Curve,
    x0: Float64Array,
    private readonly settings: FitSettings,
  ) {
    const { names } = settings;
    checkSettings(settings, curve.observed.length, x0.length);
    this.observations = { values: curve.observed, factors: readFactors(settings.weights, curve.observed.length) };
    const main = { fn: curve.predict, name: "model", label: "The model", owner: "options", given: curve.given };
    const statement = readStatement("least-squares", main, x0, settings);
    const data = { ...statement.data, variableName: names && ((j: number): string => names[j]) };
    this.statement = { ...statement, data, strategy: residualsFirst };
  }

  /** Replaces the start by one that is searched for. `given` is NaN for each parameter that has none. */
  searchStart(given: Float64Array): void {
    this.statement.data.start.set(searchOnSample(this.curve, this.observations, this.statement, { given }));
  }

  /** Minimizes the loss, keeping `reserve` evaluations back. Counts and attempts go on from those of earlier calls. */
  *solve(model: Block, reserve = 0): Steps<FunctionResult> {
    const { loss: name, lossScale } = this.settings;
    const loss = name === "squares" ? undefined : ROBUST_LOSSES[name];
    this.robust = loss && lossScale ? { loss, scale: lossScale } : undefined;
    let result = yield* this.run(model, reserve);
    const better = this.statement.ledger.budget.exempt(() => this.betterStart(model, result));
    this.wasRestarted = better !== undefined;
    if (better) result = yield* this.run(model, reserve, better);
    if (!loss || lossScale) return result;

    // Where most points fit exactly, the scale would shrink for ever.
    const least = 1e-10 * (robustDeviation(this.counted(this.weightedData)) || norm2(this.weightedData) || 1);
    for (let round = 0; round < MOST_SCALE_ROUNDS && !isLimit(result.status); round++) {
      const x = Float64Array.from(result.x);
      const residuals = this.statement.ledger.budget.exempt(() => this.plainBlock(model).values(x));
      const scale = Math.max(least, loss.tuning * robustDeviation(this.counted(residuals)));
      if (!(scale < Infinity) || (this.robust && Math.abs(scale / this.robust.scale - 1) < SCALE_TOLERANCE)) break;
      this.robust = { loss, scale };
      result = yield* this.run(model, reserve, x);
    }
    return result;
  }

  /** The result of the last `solve`, checked in the units of the data, and with its statistics. */
  finish(model: Block, derivatives: Pick<DerivativeReport, "source" | "reason">): FitResult {
    const { statement, settings, observations, robust } = this;
    const { data, domain } = statement;
    const { budget } = statement.ledger;
    const result = this.last as FunctionResult;
    const x = Float64Array.from(result.x);
    const plain = this.linearize(this.plainBlock(model), x);
    const left = this.slopesLeftAt(model, x);
    const names = result.x.map((_, j) => nameOfVariable(data, j));
    const answer = {
      x,
      names,
      observations,
      residuals: this.counted(plain.residuals),
      jacobian: plain.jacobian,
      isExact: derivatives.source !== "differences",
      isFixed: names.map((_, j) => domain.lower[j] === domain.upper[j]),
      isHeld: left.isHeld,
      robust,
    };
    const statistics = fitStatistics(answer, settings.confidence, settings.absoluteWeights);
    const isConstrained = result.multipliers.constraints.some(
      (multiplier, i) =>
        multiplier !== 0 && isActive(result.constraints[i], data.constraintLower[i], data.constraintUpper[i]),
    );
    if (isConstrained) statistics.warnings.push("A constraint is active, and the standard errors do not allow for it.");
    if (this.wasRestarted)
      statistics.warnings.push("The start led to a poor fit. This one comes from a search for a better start.");
    const [main, ...others] = result.derivatives;
    return {
      ...result,
      ...(result.status === "evaluation-error" && this.blame(plain.residuals)),
      ...(!isConstrained && this.doubt(result, left.shares, names)),
      evaluations: { ...budget.evaluations },
      seconds: budget.seconds,
      derivatives: [{ ...main, ...derivatives }, ...others],
      ...statistics,
    };
  }

  /** If the answer looks like a wrong minimum, searches for a point that is clearly better. */
  private betterStart(model: Block, result: FunctionResult): Float64Array | undefined {
    const { curve, observations, statement, settings } = this;
    const { start } = statement.data;
    const isFree = settings.method === "auto" && settings.evaluationLimit === Infinity && !settings.warmStart;
    if (!settings.restart || !isFree || result.constraints.length > 0 || isLimit(result.status)) return undefined;
    if (result.iterations >= settings.iterationLimit || settings.signal?.aborted) return undefined;
    if (result.statistics.exact) return undefined;
    const x = Float64Array.from(result.x);
    // The statistic is absent if the answer is that of a fall-back.
    const isDoubted =
      result.status !== "optimal" ||
      result.statistics.singular !== 0 ||
      Math.max(...this.slopesLeftAt(model, x).shares) > settings.tolerance;
    if (!isDoubted && !missesTheData(this.plainBlock(model).values(x), observations, curve.predictors))
      return undefined;
    const found = searchOnSample(curve, observations, statement, {
      given: filled(start.length, Number.NaN),
      hint: start,
    });
    const size = norm2(new ResidualBlock(model, observations, this.robust).values(found));
    const rounding = 1e-10 * norm2(this.weightedData);
    const old = Number.isNaN(result.objective) ? Infinity : Math.sqrt(2 * result.objective);
    return size + rounding < (isDoubted ? 0.99 : Math.SQRT1_2) * old ? found : undefined;
  }

  private *run(model: Block, reserve: number, start?: Float64Array): Steps<FunctionResult> {
    const { statement, settings, last } = this;
    const result = yield* solveFunctions({
      ...statement,
      data: { ...statement.data, start: start ?? statement.data.start },
      settings: {
        ...settings,
        ...(start && { starts: 1, warmStart: undefined }),
        evaluationLimit: settings.evaluationLimit - reserve,
        iterationLimit: Math.max(0, settings.iterationLimit - (last?.iterations ?? 0)),
      },
      fitting: { model, residuals: new ResidualBlock(model, this.observations, this.robust) },
    });
    this.last = { ...result, attempts: [...(last?.attempts ?? []), ...result.attempts] };
    return this.last;
  }

  private linearize(block: Block, x: Float64Array): { jacobian: SparseMatrix; residuals: Float64Array } {
    const { budget } = this.statement.ledger;
    return budget.exempt(() => ({
      jacobian: withValues(block.pattern, block.jacobian(x)),
      residuals: block.values(x),
    }));
  }

  private slopesLeftAt(model: Block, x: Float64Array): SlopesLeft {
    const { robust } = this;
    const { jacobian, residuals } = this.linearize(new ResidualBlock(model, this.observations, robust), x);
    // A huge outlier says nothing about the size of the data.
    const dataSize = Math.min(norm2(this.weightedData), 1e7 * (robust?.scale ?? Infinity));
    return slopesLeft(x, residuals, jacobian, dataSize, this.statement.domain);
  }

  private plainBlock(model: Block): Block {
    return new ResidualBlock(model, this.observations);
  }

  private get weightedData(): Float64Array {
    const { values, factors } = this.observations;
    return factors ? values.map((value, i) => value * factors[i]) : values;
  }

  /** The entries of the points that have a weight. */
  private counted(vector: Float64Array): Float64Array {
    const { factors } = this.observations;
    return factors?.includes(0) ? vector.filter((_, i) => factors[i] > 0) : vector;
  }

  private blame(residuals: Float64Array): Partial<FunctionResult> {
    const point = residuals.findIndex((residual) => !Number.isFinite(residual));
    if (point < 0) return {};
    const place = this.curve.nameOfPoint(point);
    return { message: `The model is undefined at ${place}, with the start and with all values tried near it.` };
  }

  /** What replaces a success that does not hold in the units of the data. */
  private doubt(result: FunctionResult, shares: Float64Array, names: readonly string[]): Partial<FunctionResult> {
    const { tolerance, iterationLimit } = this.settings;
    const stationarity = Math.max(...shares);
    if (!isSuccess(result.status) || stationarity <= tolerance) return {};
    const limit =
      this.statement.ledger.budget.expiry ?? (result.iterations >= iterationLimit ? "iteration-limit" : undefined);
    const name = names[shares.indexOf(stationarity)];
    return {
      status: limit ?? (stationarity <= 1e-4 ? "acceptable" : "stalled"),
      message: `The solve ended where changing ${name} would still improve the fit.${limit ? "" : " Try another start."}`,
      stationarity: Math.max(stationarity, result.stationarity),
    };
  }
}

function isActive(value: number, lower: number, upper: number): boolean {
  return Math.min(value - lower, upper - value) <= 1e-5 * Math.max(1, Math.abs(value));
}

function checkSize(points: number, parameters: number): void {
  if (parameters <= FIT_LIMITS.parameters && points * parameters <= FIT_LIMITS.entries) return;
  throw new TamisError(
    `A fit of ${parameters} parameters to ${points} points is past the limit, which is ${FIT_LIMITS.parameters} ` +
      `parameters and ${FIT_LIMITS.entries} for parameters times points.`,
  );
}

function checkSettings(
  { names, loss, lossScale, absoluteWeights }: FitSettings,
  points: number,
  parameters: number,
): void {
  checkSize(points, parameters);
  if (names && names.length !== parameters) {
    throw new TamisError(`options.names must have length ${parameters}, but has length ${names.length}.`);
  }
  if (loss === "squares" && lossScale !== undefined) {
    throw new TamisError('options.lossScale needs a robust options.loss, such as "huber".');
  }
  if (loss !== "squares" && absoluteWeights) {
    throw new TamisError(
      `options.absoluteWeights cannot be used with the ${loss} loss, whose errors come from the residuals.`,
    );
  }
}

function readFactors(given: unknown, points: number): Float64Array | undefined {
  if (given === undefined) return undefined;
  const weights = finiteVector(given, "options.weights", points);
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0)
    throw new TamisError(`options.weights[${negative}] must be at least 0, but is ${weights[negative]}.`);
  if (!weights.some((weight) => weight > 0)) throw new TamisError("options.weights must not all be 0.");
  return weights.map(Math.sqrt);
}
