import { SOLVE_OPTIONS } from "../../solver/options.js";
import { isFunction, isList, isRecord } from "../../support/arguments.js";
import {
  booleanOption,
  choiceOption,
  type Option,
  type OptionValues,
  objectOption,
} from "../../support/option-schema.js";
import { SIMULATION_OPTIONS } from "../simulation/options.js";
import type { Scope } from "../tracing/outer-scope.js";
import type { FunctionConstraint, MinimizeOptions, SystemOptions } from "./types.js";

const bound = (description: string): Option<FunctionConstraint["lower"]> =>
  objectOption("a number or an array", (value) => typeof value === "number" || isList(value), description);

const callback = <Name extends keyof FunctionConstraint>(
  _: Name,
  description: string,
): Option<FunctionConstraint[Name] | undefined> => objectOption("a function", isFunction, description);

const sparsity = (description: string): Option<FunctionConstraint["sparsity"]> =>
  objectOption("an array of arrays of indices", Array.isArray, description);

const RANGE = { lower: bound("The lower bounds."), upper: bound("The upper bounds.") };

const JACOBIAN = {
  jacobian: callback("jacobian", "The first derivatives, as rows."),
  sparsity: sparsity("The variables that each value depends on."),
};

const SCALAR_DERIVATIVES = {
  gradient: callback("gradient", "The first derivatives."),
  hessianProduct: callback("hessianProduct", "The Hessian times a vector."),
  hessianSparsity: sparsity("The entries of the Hessian that can be other than zero."),
};

export const FUNCTION_OPTIONS = {
  ...SOLVE_OPTIONS,
  ...RANGE,
  constraints: objectOption<readonly unknown[]>("an array", Array.isArray, "Bounds on functions of the variables."),
  scope: objectOption<Scope>("an object", isRecord, "The outer values that the functions use."),
  derivatives: choiceOption("auto", ["auto", "exact", "differences", "none"], "Where first derivatives come from."),
  checkDerivatives: booleanOption(false, "Compare given derivatives with differences at the start."),
};

export type FunctionSettings = OptionValues<typeof FUNCTION_OPTIONS>;

export const MINIMIZE_OPTIONS = {
  ...FUNCTION_OPTIONS,
  ...SCALAR_DERIVATIVES,
  ...SIMULATION_OPTIONS,
  hessian: {
    ...SOLVE_OPTIONS.hessian,
    expected: `a function or ${SOLVE_OPTIONS.hessian.expected}`,
    accepts: (value) => isFunction(value) || SOLVE_OPTIONS.hessian.accepts(value),
  } as Option<NonNullable<MinimizeOptions["hessian"]>>,
} satisfies Record<keyof MinimizeOptions, Option<unknown>>;

export type MinimizeSettings = OptionValues<typeof MINIMIZE_OPTIONS>;

export const SYSTEM_OPTIONS = { ...FUNCTION_OPTIONS, ...JACOBIAN } satisfies Record<
  keyof SystemOptions,
  Option<unknown>
>;

export const CONSTRAINT_FIELDS = {
  fn: callback("fn", "The constrained function."),
  ...RANGE,
  equals: bound("The value that it must have."),
  name: objectOption<string>("a string", (value) => typeof value === "string", "What messages call it."),
  ...JACOBIAN,
  ...SCALAR_DERIVATIVES,
  hessian: callback("hessian", "The Hessian of the weighted sum of its values."),
} satisfies Record<keyof FunctionConstraint, Option<unknown>>;
