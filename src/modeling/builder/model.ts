import type { Result } from "../../problem/result.js";
import { describe, isList } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { type Option, resolveOptions } from "../../support/option-schema.js";
import { admitsValue } from "../formulas/comparison.js";
import { nodeOf } from "../formulas/instantiator.js";
import { arrange, dimensionsOf, settingOfEach, tabulate } from "./arrays.js";
import {
  ComparisonHandle,
  ConstraintHandle,
  describeItem,
  ParameterHandle,
  termOf,
  VariableHandle,
  whyNotTerm,
} from "./handles.js";
import { lookUpDuals, lookUpValues, recordOrigin } from "./lookup.js";
import { markAsModel, SOURCE_FORMAT } from "./model-source.js";
import { type Dimensions, itemName } from "./name-list.js";
import { crossedBounds, ModelStore } from "./store.js";
import type { Constraint, Model, Parameter, Variable } from "./types.js";

/** Its entries are checked one by one, so that a message can name the wrong one. */
const setting = (value: number, description: string): Option<unknown> => ({
  default: value,
  description,
  expected: "a number",
  accepts: () => true,
});

const VARIABLE_OPTIONS = {
  lower: setting(-Infinity, "The lower bound."),
  upper: setting(Infinity, "The upper bound."),
  start: setting(0, "Where the search begins."),
};

/**
 * A new, empty model, for problems with many variables or that are solved many times. Its derivatives are exact and
 * sparse.
 *
 * @example
 * ```ts
 * import { formula, model, solve } from "tamis";
 *
 * const m = model();
 * const width = m.variable("width", { lower: 0, start: 1 });
 * const depth = m.variable("depth", { lower: 0, start: 1 });
 * m.maximize(formula`${width} * ${depth}`);
 * const fence = m.constraint("fence", formula`${width} + 2 * ${depth} <= 100`);
 *
 * const result = solve(m);
 * console.log(m.value(result, [width, depth]), m.dual(result, fence)); // [50, 25] 25
 * ```
 */
export function model(name?: string): Model {
  if (name !== undefined && typeof name !== "string") {
    throw new TamisError(`The model's name must be a string, but is ${describe(name)}.`);
  }
  const store = new ModelStore(name);
  // Overloads cannot be written on an object's methods, hence the casts.
  const built: Model = {
    variable: (name, options) => addVariables(store, name, [], options)[0],
    variables: ((name: string, shape: unknown, options: unknown) => {
      store.variableNames.check(name);
      const dimensions = dimensionsOf(shape, name);
      return arrange(dimensions, addVariables(store, name, dimensions, options));
    }) as Model["variables"],
    parameter: (name, value) => addParameters(store, name, [], value)[0],
    parameters(name, values) {
      store.parameterNames.check(name);
      if (!isList(values)) throw new TamisError(`The values of ${name} must be an array, but are ${describe(values)}.`);
      return addParameters(store, name, [values.length], values);
    },
    minimize: (objective) => setObjective(store, objective, false),
    maximize: (objective) => setObjective(store, objective, true),
    constraint: (name, comparison) => addConstraints(store, name, [], () => comparison)[0],
    constraints: ((name: string, shape: unknown, comparison: () => unknown) => {
      store.constraintNames.check(name);
      const dimensions = dimensionsOf(shape, name);
      if (typeof comparison !== "function") {
        throw new TamisError(
          `The constraints ${name} need a function of the index, but got ${describeItem(comparison)}.`,
        );
      }
      return arrange(dimensions, addConstraints(store, name, dimensions, comparison));
    }) as Model["constraints"],
    cone: (name, entries, axis) => addCone(store, name, entries, axis),
    value: ((result: Result, items: unknown) => lookUpValues(store, result, items)) as Model["value"],
    dual: ((result: Result, items: unknown) => lookUpDuals(store, result, items)) as Model["dual"],
  };
  markAsModel(built, () => {
    const snapshot = store.snapshot();
    const onResult = (result: Result): void => recordOrigin(result, store, snapshot.parameters);
    return { format: SOURCE_FORMAT, model: snapshot, revision: store.revision, onResult };
  });
  return built;
}

// Each of these checks everything before it adds anything, so that an error leaves the model as it was.

function addVariables(store: ModelStore, name: string, dimensions: Dimensions, options: unknown): Variable[] {
  store.variableNames.check(name);
  const given = resolveOptions(VARIABLE_OPTIONS, options, `the options of ${name}`);
  const [lower, upper, start] = (["lower", "upper", "start"] as const).map((property) =>
    settingOfEach(given[property], property, name, dimensions),
  );
  const crossed = lower.findIndex((bound, k) => !admitsValue(bound, upper[k]));
  if (crossed >= 0) throw crossedBounds(itemName(name, dimensions, crossed), lower[crossed], upper[crossed]);
  store.variableNames.add(name, dimensions);
  store.revision++;
  return start.map((value, k) => {
    const node = store.graph.variable(store.start.length);
    store.lower.push(lower[k]);
    store.upper.push(upper[k]);
    store.start.push(value);
    return new VariableHandle(store, node);
  });
}

function addParameters(store: ModelStore, name: string, dimensions: Dimensions, given: unknown): Parameter[] {
  store.parameterNames.check(name);
  const values = settingOfEach(given, "value", name, dimensions);
  store.parameterNames.add(name, dimensions);
  store.revision++;
  return values.map((value) => {
    const node = store.graph.parameter(store.parameters.length);
    store.parameters.push(value);
    return new ParameterHandle(store, node);
  });
}

function setObjective(store: ModelStore, objective: unknown, maximize: boolean): void {
  if (isList(objective) && "raw" in objective) throw new TamisError("Put the objective's template in (formula`…`).");
  const term = termOf(objective, store);
  if (term === undefined) throw new TamisError(`The objective ${whyNotTerm(objective)}`);
  store.objective = nodeOf(store.graph, term);
  store.maximize = maximize;
  store.revision++;
}

function addCone(store: ModelStore, name: string, entries: unknown, axis: unknown): Constraint[] {
  store.constraintNames.check(name);
  if (!isList(entries)) {
    throw new TamisError(`The entries of the cone ${name} must be an array, but are ${describeItem(entries)}.`);
  }
  const terms = [...Array.from(entries), axis].map((item, k) => {
    const term = termOf(item, store);
    const subject = `${k < entries.length ? `Entry ${k}` : "The axis"} of the cone ${name}`;
    if (term === undefined) throw new TamisError(`${subject} ${whyNotTerm(item)}`);
    if (term === Infinity || term === -Infinity) throw new TamisError(`${subject} must be finite, but is ${term}.`);
    return term;
  });
  store.constraintNames.add(name, [terms.length]);
  store.cones.push(Int32Array.from(terms, (_, k) => store.rows.length + k));
  return terms.map((body) => {
    store.addRow({ lower: -Infinity, body, upper: Infinity });
    return new ConstraintHandle(store, store.rows.length - 1);
  });
}

function addConstraints(store: ModelStore, name: string, dimensions: Dimensions, make: () => unknown): Constraint[] {
  store.constraintNames.check(name);
  const rows = tabulate(dimensions, make).map((comparison, k) => {
    if (!(comparison instanceof ComparisonHandle)) {
      const subject = `The constraint ${itemName(name, dimensions, k)}`;
      throw new TamisError(`${subject} must be a formula with <=, >= or =, but is ${describeItem(comparison)}.`);
    }
    if (comparison.store && comparison.store !== store) {
      throw new TamisError(`The constraint ${itemName(name, dimensions, k)} is made of another model's expressions.`);
    }
    const { lower, upper } = comparison.row;
    if (typeof lower === "number" && typeof upper === "number" && !admitsValue(lower, upper)) {
      throw crossedBounds(itemName(name, dimensions, k), lower, upper);
    }
    return comparison.row;
  });
  store.constraintNames.add(name, dimensions);
  return rows.map((row) => {
    store.addRow(row);
    return new ConstraintHandle(store, store.rows.length - 1);
  });
}
