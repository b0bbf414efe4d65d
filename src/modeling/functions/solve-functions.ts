import { findMethod } from "../../methods/registry.js";
import { Budget } from "../../problem/budget.js";
import { NOISE_SAMPLES } from "../../problem/differences/noise.js";
import { isLimit, type Result } from "../../problem/result.js";
import { Driver, type Steps } from "../../solver/driver.js";
import { SOLVE_OPTIONS, type SolveOptions } from "../../solver/options.js";
import { TamisError } from "../../support/errors.js";
import { type Assembly, assemble } from "./assemble.js";
import { type Block, DifferencedBlock, GivenBlock } from "./block.js";
import { checkDerivatives } from "./check-derivatives.js";
import { SlopelessBlock } from "./slopeless-block.js";
import { contradictsValues, SPOT_CHECK_CALLS } from "./spot-check.js";
import type { Statement } from "./statement.js";
import { gradientTermsOf } from "./sum-of-squares.js";
import { LEAST_LIMIT_FOR_TRACING, TracedSet } from "./traced-set.js";
import type { DerivativeReport, FunctionResult } from "./types.js";
import type { UserFunction } from "./user-function.js";

/** Solves a statement: picks each function's derivatives, runs the driver, and runs it again if they let it down. */
export function* solveFunctions(statement: Statement): Steps<FunctionResult> {
  const solve = new FunctionSolve(statement);
  let result = yield* solve.run();
  while (!solve.isConfirmed(result)) result = yield* solve.run(result);
  if (solve.isWorthRefining(result)) result = yield* solve.run(result, { warmStart: result, starts: 1 });
  return solve.finish(solve.spotChecked(result));
}

export function valuesOnlyReport(name: string): DerivativeReport {
  return { name, source: "none", curvature: "interpolation", reason: "The method uses only its values." };
}

class FunctionSolve {
  private readonly traced: TracedSet;
  private readonly blocks = new Map<UserFunction, Block>();
  private assembly?: Assembly;

  constructor(private readonly statement: Statement) {
    const { settings, data, domain, ledger, fitting } = statement;
    if (fitting) this.blocks.set(statement.users[0], fitting.model);
    const users = statement.users.filter((user) => !this.blocks.has(user));
    const isGiven = ({ declaration: { given } }: UserFunction): boolean =>
      settings.derivatives !== "differences" && (given.gradient ?? given.jacobian) !== undefined;
    const mayTrace =
      ["auto", "exact"].includes(settings.derivatives) && settings.evaluationLimit >= LEAST_LIMIT_FOR_TRACING;
    const candidates = mayTrace ? users.filter((user) => !isGiven(user)) : [];
    this.traced = ledger.budget.exempt(() => new TracedSet(candidates, settings.scope, data.start, domain));
    for (const user of users.filter(isGiven)) {
      const block = new GivenBlock(user, domain);
      if (settings.checkDerivatives) ledger.budget.exempt(() => checkDerivatives(block, data.start, domain));
      this.blocks.set(user, block);
    }
  }

  /** One run of the driver, with the attempts of an `earlier` run put before its own. */
  *run(earlier?: Result, changes?: SolveOptions): Steps<Result> {
    const { goal, users, settings, data, domain, strategy } = this.statement;
    for (const user of users) {
      if (this.traced.outputs.has(user) || this.blocks.has(user)) continue;
      if (this.ignoresJacobian) {
        this.blocks.set(user, new SlopelessBlock(user, domain));
        continue;
      }
      if (settings.derivatives === "exact") {
        throw new TamisError(
          `options.derivatives is "exact", but ${user.declaration.label} has none. ${this.reasonFor(user)}`,
        );
      }
      this.blocks.set(user, new DifferencedBlock(user, domain, settings.warmStart ? "start" : "end"));
    }
    this.assembly = assemble(this.statement, this.traced, this.blocks);
    const options: Record<string, unknown> = {};
    for (const name in SOLVE_OPTIONS) options[name] = settings[name as keyof SolveOptions];
    // One call of each traced function is kept back for the comparison at the answer.
    if (this.traced.outputs.size > 0) options.evaluationLimit = settings.evaluationLimit - 1;
    options.iterationLimit = Math.max(0, settings.iterationLimit - (earlier?.iterations ?? 0));
    if (settings.derivatives !== "none") options.derivatives = "auto";
    const functions = this.statement.adapt?.(this.assembly.functions) ?? this.assembly.functions;
    const gradientTerms = goal === "least-squares" ? gradientTermsOf(functions) : undefined;
    const result = yield* new Driver({ ...data, functions, gradientTerms }, { ...options, ...changes }).run(strategy);
    return earlier ? { ...result, attempts: [...earlier.attempts, ...result.attempts] } : result;
  }

  /** Whether the traced functions return what their graph does at the answer. Those that do not lose their trace. */
  isConfirmed({ x }: Result): boolean {
    const { ledger, settings } = this.statement;
    const { outputs } = this.traced;
    if (outputs.size === 0) return true;
    const { shortage } = ledger.budget;
    ledger.moveTo(new Budget(settings));
    const { budget } = ledger;
    budget.shortage = shortage;
    return budget.exempt(() => {
      // The graph's evaluations set the count, so the meters of the functions would not raise it.
      for (const kind of new Set([...outputs.keys()].map(({ meter }) => meter.kind))) budget.spend(kind);
      return this.traced.compareAt(Float64Array.from(x), "the answer");
    });
  }

  /** Whether forward differences or noise may have misled the method. If so, all differences are central from now on. */
  isWorthRefining(result: Result): boolean {
    const { settings, ledger } = this.statement;
    const isShort = result.status === "acceptable" || result.status === "stalled";
    if ((!isShort && result.status !== "optimal") || ledger.budget.shortage || settings.starts > 1) return false;
    const differenced = [...this.blocks.values()].filter((block) => block instanceof DifferencedBlock);
    if (differenced.some((block) => 4 * block.checkCost + NOISE_SAMPLES > this.room)) return false;
    const x = Float64Array.from(result.x);
    // Over steps that noise has shrunk, a slope can vanish by chance.
    const suspects = differenced.filter((block) => isShort || block.hasShrunkSteps(x));
    const noisy = ledger.budget.exempt(() => suspects.filter((block) => block.adaptToNoise(x)));
    const wasRough = isShort && differenced.some((block) => block.wasRough);
    if (ledger.budget.shortage || (noisy.length === 0 && !wasRough)) return false;
    for (const block of differenced) block.centralFor = "all";
    return true;
  }

  /** The result, unless it rests on given derivatives that the function's own values contradict. */
  spotChecked(result: Result): Result {
    const { ledger, domain, fitting, settings, adapt } = this.statement;
    // Derivatives that the method did not use cannot have misled it.
    if (settings.derivatives === "none" || adapt || this.ignoresJacobian) return result;
    if (isLimit(result.status) || result.status === "evaluation-error" || this.room < SPOT_CHECK_CALLS) return result;
    // A root, or an objective past its limit, is one whatever led there.
    if (result.status === "unbounded" || (this.statement.goal === "root" && result.status === "optimal")) return result;
    const x = Float64Array.from(result.x);
    const { valuesOnly } = findMethod(result.method);
    for (const [{ declaration, meter }, block] of this.blocks) {
      if (!(block instanceof GivenBlock) || block === fitting?.model) continue;
      if (valuesOnly === "all" || valuesOnly === meter.kind) continue; // The result does not rest on these.
      if (!ledger.budget.exempt(() => contradictsValues(block, x, domain))) continue;
      const name = `${declaration.owner}.${declaration.given.gradient ? "gradient" : "jacobian"}`;
      const message = `${name} disagrees with the function's values near x. Start there with checkDerivatives to find the entry.`;
      return { ...result, status: "stalled", message, culprits: [] };
    }
    return result;
  }

  private get ignoresJacobian(): boolean {
    const { goal, settings } = this.statement;
    return goal === "root" && settings.method !== "auto" && findMethod(settings.method).ignoresJacobian === true;
  }

  /** How many calls the evaluation limit still allows. */
  private get room(): number {
    const { objective, constraints } = this.statement.ledger.budget.evaluations;
    return this.statement.settings.evaluationLimit - Math.max(objective, constraints);
  }

  finish(result: Result): FunctionResult {
    const { users, ledger } = this.statement;
    const { shortage, evaluations, seconds } = ledger.budget;
    const derivatives = users.map(
      (user, index): DerivativeReport =>
        this.statement.settings.derivatives === "none" || this.blocks.get(user) instanceof SlopelessBlock
          ? valuesOnlyReport(user.declaration.name)
          : {
              name: user.declaration.name,
              source: this.traced.outputs.has(user)
                ? "traced"
                : this.blocks.get(user) instanceof GivenBlock
                  ? "given"
                  : "differences",
              curvature: (this.assembly as Assembly).curvature[index],
              reason: this.reasonFor(user),
            },
    );
    const isUnjudged =
      shortage && isLimit(shortage) && (result.status === "stalled" || result.status === "evaluation-error");
    const verdict = isUnjudged && {
      status: shortage,
      message: "A limit was reached before the point could be checked.",
    };
    return { ...result, ...verdict, evaluations: { ...evaluations }, seconds, derivatives };
  }

  private reasonFor(user: UserFunction): string {
    const refusal = this.traced.refusals.get(user);
    if (refusal) return `Not traced, because it ${refusal}.`;
    if (this.traced.outputs.has(user))
      return "Its source was traced, and agrees with it near the start and at the answer.";
    if (this.blocks.get(user) instanceof GivenBlock) return `Its derivatives were given in ${user.declaration.owner}.`;
    return this.statement.settings.derivatives === "differences"
      ? 'options.derivatives is "differences".'
      : "Not traced, because options.evaluationLimit leaves no room to check a trace.";
  }
}
