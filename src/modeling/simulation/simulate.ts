import { Degree, type Functions } from "../../expression/functions.js";
import { fullPattern } from "../../linalg/sparse-matrix.js";
import { project } from "../../linalg/vector.js";
import { findMethod } from "../../methods/registry.js";
import { Interruption } from "../../problem/budget.js";
import type { ValuesOnly } from "../../problem/check/value-check.js";
import type { SelfCounting } from "../../problem/gate.js";
import { ifReady } from "../../problem/pending.js";
import { autoWithoutDerivatives, requireValuesOnly } from "../../solver/auto/without-derivatives.js";
import type { Steps } from "../../solver/driver.js";
import { runInSlices, runToEnd } from "../../solver/solve.js";
import { describe, finiteVector, isList } from "../../support/arguments.js";
import { Refusal, TamisError } from "../../support/errors.js";
import { resolveOptions } from "../../support/option-schema.js";
import type { Ledger } from "../functions/meter.js";
import { CONSTRAINT_FIELDS, type MinimizeSettings } from "../functions/options.js";
import { solveFunctions, valuesOnlyReport } from "../functions/solve-functions.js";
import { readStatement, type Statement } from "../functions/statement.js";
import type { FunctionResult } from "../functions/types.js";
import { readRange } from "../functions/user-values.js";
import { ConstraintLayout } from "./constraint-layout.js";
import { Evaluator, type Source } from "./evaluator.js";
import type { JournalEntry, SimulatedConstraint } from "./types.js";

type Goal = "minimum" | "maximum";

/** Whether the settings ask for a derivative-free solve. */
export function isSimulation({ derivatives, method, journal, concurrency }: MinimizeSettings): boolean {
  if (derivatives === "none" || (method !== "auto" && findMethod(method).valuesOnly)) return true;
  if (!journal && concurrency === 1) return false;
  throw new TamisError(`options.${journal ? "journal" : "concurrency"} needs options.derivatives to be "none".`);
}

export function simulate(goal: Goal, fn: unknown, x0: unknown, settings: MinimizeSettings): FunctionResult {
  if (settings.concurrency > 1)
    throw new TamisError("options.concurrency needs minimizeAsync, maximizeAsync or solveAsync.");
  return runToEnd(new SimulationSolve(goal, fn, x0, settings, false).run());
}

export function simulateAsync(
  goal: Goal,
  fn: unknown,
  x0: unknown,
  settings: MinimizeSettings,
): Promise<FunctionResult> {
  const solve = new SimulationSolve(goal, fn, x0, settings, true);
  return runInSlices(solve.run(), solve.evaluator.arrivals);
}

/** A solve from plain functions in which the objective, and unless they have derivatives the constraints, are costly. */
class SimulationSolve {
  readonly evaluator: Evaluator;
  private readonly constraints: readonly SimulatedConstraint[];
  private readonly valuesOnly: ValuesOnly;
  private readonly start: Float64Array;

  /** Checks all that can be checked before the first evaluation is paid for. */
  constructor(
    private readonly goal: Goal,
    fn: unknown,
    private readonly x0: unknown,
    private readonly settings: MinimizeSettings,
    isAsync: boolean,
  ) {
    if (typeof fn !== "function") throw new TamisError(`The objective must be a function, but is ${describe(fn)}.`);
    this.constraints = Array.from(settings.constraints ?? [], (entry, index) =>
      resolveOptions(CONSTRAINT_FIELDS, entry ?? null, `options.constraints[${index}]`),
    );
    this.valuesOnly = whatLacksDerivatives(settings, this.constraints);
    const given = finiteVector(x0, "x0");
    const { lower, upper } = readRange(settings, "options", given.length);
    const { warmStart, journal } = settings;
    const start = warmStart ? finiteVector(warmStart.x, "options.warmStart.x", given.length) : given;
    this.start = project(start, lower, upper);
    this.statement(new ConstraintLayout(this.constraints, undefined));

    const sources: Source[] = [{ fn: (x) => fn(x), label: "The objective" }];
    this.simulated.forEach(({ fn: own }, index) => {
      if (own) sources.push({ fn: own, label: `options.constraints[${index}].fn` });
    });
    const earlier = journal?.open({
      goal,
      start: given.join(),
      bounds: `${lower};${upper}`,
      constraints: this.constraints.map((row) => [row.lower, row.upper, row.equals].map(listed).join(";")).join("|"),
      evaluated: this.valuesOnly,
      source: [fn, ...sources.slice(1).map((source) => source.fn)].join("\n"),
    });
    this.evaluator = new Evaluator(sources, settings, isAsync, earlier);
  }

  *run(): Steps<FunctionResult> {
    const { evaluator, simulated } = this;
    const first = yield* this.firstEntry();
    const layout = new ConstraintLayout(simulated, first);
    layout.read(first);
    const statement = this.statement(this.valuesOnly === "all" ? layout : undefined);
    const { ledger, users } = statement;
    evaluator.budget.evaluations.constraints = ledger.budget.evaluations.constraints;
    ledger.budget.resume(evaluator.budget);

    const result = yield* solveFunctions({
      ...statement,
      users: this.valuesOnly === "all" ? users.slice(0, 1) : users,
      strategy: autoWithoutDerivatives(this.valuesOnly),
      adapt: (functions) => this.adapted(functions as SelfCounting, layout, ledger),
    });
    const { count, statistics } = evaluator;
    const names = ["objective", ...simulated.map(({ name }, index) => name ?? `constraints[${index}]`)];
    return {
      ...result,
      evaluations: {
        ...result.evaluations,
        objective: count,
        ...(simulated.length > 0 && { constraints: count }),
      },
      statistics: { ...result.statistics, ...statistics },
      derivatives: [...names.map(valuesOnlyReport), ...result.derivatives.slice(1)],
    };
  }

  /** The constraints that are evaluated with the objective. */
  private get simulated(): readonly SimulatedConstraint[] {
    return this.valuesOnly === "all" ? this.constraints : [];
  }

  private *firstEntry(): Steps<JournalEntry | undefined> {
    this.evaluator.budget.reserve.objective = 0;
    try {
      for (;;) {
        const entry = ifReady(() => this.evaluator.at(this.start));
        if (entry) return entry;
        yield;
      }
    } catch (error) {
      if (error instanceof Interruption) return undefined; // The driver meets the same limit, and reports it.
      throw error;
    }
  }

  /** The problem's statement, with zeros for the objective and, given a `layout`, for the constraints too. */
  private statement(layout: ConstraintLayout | undefined): Statement {
    const constraints = this.constraints.map((row, index) => {
      if (!layout) return row;
      const { size } = layout.parts[index];
      const { name, lower, upper, equals } = row;
      return { name, lower, upper, equals, fn: () => (size === 1 ? 0 : new Float64Array(size)) };
    });
    const given = { gradient: (x: number[]) => x.map(() => 0) };
    const main = { fn: () => 0, name: "objective", label: "The objective", owner: "options", given, isScalar: true };
    const derivatives = this.settings.derivatives === "none" ? "auto" : this.settings.derivatives;
    return readStatement(this.goal, main, this.x0, { ...this.settings, constraints, derivatives, hessian: "bfgs" });
  }

  /** The functions with the evaluator's values. Those are all kept, so the final check needs no evaluation held back. */
  private adapted(inner: SelfCounting, layout: ConstraintLayout, ledger: Ledger): SelfCounting {
    const { evaluator, valuesOnly, start } = this;
    const rows = layout.read(undefined).length;
    const own: Partial<Functions> = {
      constraintDegree: new Uint8Array(rows).fill(Degree.General),
      jacobianPattern: fullPattern(rows, start.length),
      constraints: (x, out) => out.set(layout.read(evaluator.at(x))),
    };
    const changes: Partial<SelfCounting> = {
      ...(valuesOnly === "all" && own),
      objective(x) {
        const entry = evaluator.at(x);
        layout.read(entry);
        return entry?.values[0]?.[0] ?? Number.NaN;
      },
      explain: (x, row) => (row < 0 || valuesOnly === "all" ? evaluator.at(x)?.failure : inner.explain?.(x, row)),
      countAgainst(budget) {
        inner.countAgainst(budget);
        evaluator.budget = ledger.budget;
        budget.evaluations.objective = evaluator.count;
        budget.reserve.objective = 0;
      },
    };
    return Object.assign(Object.create(inner), changes);
  }
}

function listed(bound: unknown): string {
  return isList(bound) ? Array.from(bound).join() : String(bound ?? "");
}

/** "auto" uses the constraints' derivatives if the user has given them all. */
function whatLacksDerivatives(settings: MinimizeSettings, constraints: readonly SimulatedConstraint[]): ValuesOnly {
  if (settings.method === "auto") {
    const isGiven = constraints.every(({ fn, gradient, jacobian }) => fn && (gradient ?? jacobian));
    return constraints.length > 0 && isGiven ? "objective" : "all";
  }
  const method = findMethod(settings.method);
  requireValuesOnly(method);
  resolveOptions(method.options, settings.methodOptions, "options.methodOptions");
  const simulated = constraints.findIndex(({ fn }) => !fn);
  if (method.valuesOnly === "all" || simulated < 0) return method.valuesOnly as ValuesOnly;
  throw new Refusal(
    `The method ${method.id} needs the constraints apart from the objective, but options.constraints[${simulated}] ` +
      "has no fn. Methods that fit: auto, trust-funnel-dfo.",
  );
}
