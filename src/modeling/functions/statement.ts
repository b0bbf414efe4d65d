import type { Functions } from "../../expression/functions.js";
import { project } from "../../linalg/vector.js";
import { Budget } from "../../problem/budget.js";
import { type Domain, typicalSizes } from "../../problem/differences/step-scales.js";
import type { ProblemData } from "../../problem/problem.js";
import type { Strategy } from "../../solver/driver.js";
import { describe, finiteVector, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { resolveOptions } from "../../support/option-schema.js";
import type { Block } from "./block.js";
import { Ledger, Meter } from "./meter.js";
import { CONSTRAINT_FIELDS, type FunctionSettings } from "./options.js";
import { type Declaration, UserFunction } from "./user-function.js";
import { readBound, readRange } from "./user-values.js";

/** What is wanted of the main function: its least or greatest value, the least ½‖r‖², or zero. */
export type Goal = "minimum" | "maximum" | "least-squares" | "root";

/** A call's arguments, checked, with each function called once at the start. */
export interface Statement {
  readonly goal: Goal;
  readonly settings: FunctionSettings;
  readonly data: ProblemData;
  readonly domain: Domain;
  readonly ledger: Ledger;
  /** The main function and then those of `options.constraints`. */
  readonly users: readonly UserFunction[];
  /** What `method: "auto"` does, if not the usual. */
  readonly strategy?: Strategy;
  /** Puts a simulation's values in place of the assembled functions. */
  readonly adapt?: (functions: Functions) => Functions;
  /** In a fit, the main function is the model, which comes with its derivatives, and the residuals are made from it. */
  readonly fitting?: { readonly model: Block; readonly residuals: Block };
}

interface BoundedRows {
  readonly user: UserFunction;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function readStatement(goal: Goal, main: Declaration, x0: unknown, settings: FunctionSettings): Statement {
  const given = finiteVector(x0, "x0");
  const { length } = given;
  if (length === 0) throw new TamisError("x0 must hold at least one number, but is empty.");
  const { lower, upper } = readRange(settings, "options", length);
  const { warmStart, variableScale } = settings;
  const start = project(warmStart ? finiteVector(warmStart.x, "options.warmStart.x", length) : given, lower, upper);
  // An earlier answer may be near 0 by chance, so x0 tells more about magnitudes.
  const typical = variableScale
    ? finiteVector(variableScale, "options.variableScale", length)
    : typicalSizes(project(given, lower, upper), lower, upper);
  const ledger = new Ledger(new Budget(settings));

  return ledger.budget.exempt(() => {
    const first = declare(main, new Meter(ledger, goal === "root" ? "constraints" : "objective"), start);
    if (first.size === 0) throw new TamisError(`${main.label} must return at least one number, but returned none.`);
    const constraints = Array.from(settings.constraints ?? [], (entry, index) =>
      readConstraint(entry, index, ledger, start),
    );
    const zeros = new Float64Array(first.size);
    const rows = goal === "root" ? [{ user: first, lower: zeros, upper: zeros }, ...constraints] : constraints;
    const data: ProblemData = {
      maximize: goal === "maximum",
      start,
      lower,
      upper,
      constraintLower: Float64Array.from(rows.flatMap((row) => Array.from(row.lower))),
      constraintUpper: Float64Array.from(rows.flatMap((row) => Array.from(row.upper))),
      constraintName: namer(rows),
    };
    const users = [first, ...constraints.map(({ user }) => user)];
    return { goal, settings, data, domain: { lower, upper, typical }, ledger, users };
  });
}

function declare(declaration: Declaration, meter: Meter, start: Float64Array): UserFunction {
  const { given, owner, label } = declaration;
  const user = new UserFunction(declaration, meter, start);
  if (given.gradient && (given.jacobian || user.size !== 1)) {
    throw new TamisError(`${owner}.gradient stands in for a jacobian, and only when ${label} returns one number.`);
  }
  const second = (["hessian", "hessianProduct", "hessianSparsity"] as const).find((name) => given[name]);
  if (second && !given.gradient && !given.jacobian) {
    throw new TamisError(
      `${owner}.${second} needs first derivatives too: give ${owner}.${user.returnsArray ? "jacobian" : "gradient"}.`,
    );
  }
  return user;
}

function readConstraint(entry: unknown, index: number, ledger: Ledger, start: Float64Array): BoundedRows {
  const owner = `options.constraints[${index}]`;
  if (!isRecord(entry))
    throw new TamisError(`${owner} must be an object such as { fn, upper }, but is ${describe(entry)}.`);
  const fields = resolveOptions(CONSTRAINT_FIELDS, entry, owner);
  const hasRange = fields.lower !== undefined || fields.upper !== undefined;
  if (hasRange === (fields.equals !== undefined)) {
    throw new TamisError(
      `${owner} must have either equals, or lower and/or upper, but has ${hasRange ? "both" : "neither"}.`,
    );
  }
  const name = fields.name ?? `constraints[${index}]`;
  const declaration = { fn: fields.fn, name, label: `${owner}.fn`, owner, given: fields };
  const user = declare(declaration, new Meter(ledger, "constraints"), start);
  if (hasRange) return { user, ...readRange(fields, owner, user.size) };
  const values = readBound(fields.equals, `${owner}.equals`, user.size, Number.NaN);
  return { user, lower: values, upper: values };
}

function namer(rows: readonly BoundedRows[]): (index: number) => string {
  return (index) => {
    let [block, row] = [0, index];
    while (row >= rows[block].user.size) row -= rows[block++].user.size;
    const { declaration, returnsArray } = rows[block].user;
    return returnsArray ? `${declaration.name}[${row}]` : declaration.name;
  };
}
