import { isFunction, isList } from "../../support/arguments.js";
import {
  booleanOption,
  choiceOption,
  FRACTION,
  numberOption,
  type Option,
  type OptionValues,
  objectOption,
} from "../../support/option-schema.js";
import { FUNCTION_OPTIONS } from "../functions/options.js";
import type { FitOptions } from "./types.js";

const scale: Option<number | undefined> = {
  ...numberOption(1, { above: 0, below: Infinity }, "The weighted residual beyond which a robust loss sets in."),
  default: undefined,
  expected: "a finite number above 0",
};

/** The options of a fit that have a text form. */
export const STATISTICAL_OPTIONS = {
  loss: choiceOption("squares", ["squares", "huber", "soft-l1", "cauchy"], "How residuals count."),
  lossScale: scale,
  absoluteWeights: booleanOption(false, "Take the weights as exactly 1/σ², and do not estimate the noise."),
  restart: booleanOption(true, "Search for another start if the given one leads to a poor fit."),
  confidence: numberOption(0.95, FRACTION, "The level of the confidence intervals."),
};

export const FIT_OPTIONS = {
  ...FUNCTION_OPTIONS,
  ...STATISTICAL_OPTIONS,
  derivatives: choiceOption("auto", ["auto", "exact", "differences"], FUNCTION_OPTIONS.derivatives.description),
  weights: objectOption<ArrayLike<number>>("an array", isList, "What each squared residual is multiplied by."),
  names: objectOption<readonly string[]>(
    "an array of strings",
    (value) => Array.isArray(value) && value.every((name) => typeof name === "string"),
    "What messages call the parameters.",
  ),
  jacobian: objectOption<FitOptions<unknown>["jacobian"]>(
    "a function",
    isFunction,
    "The model's derivative by each parameter.",
  ),
} satisfies Record<keyof FitOptions, Option<unknown>>;

export type FitSettings = OptionValues<typeof FIT_OPTIONS>;
