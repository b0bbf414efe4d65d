import type { NodeId } from "../../expression/graph.js";
import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import type { Row } from "../formulas/comparison.js";
import type { Term } from "../formulas/instantiator.js";
import type { ModelStore } from "./store.js";
import type { Constraint, Expression, Parameter, Variable } from "./types.js";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** What stands behind every `Expression`. One that is made of numbers alone has no store, and fits any model. */
export abstract class Handle implements Expression {
  constructor(readonly store: ModelStore | undefined) {}

  get kind(): Expression["kind"] {
    return "formula";
  }

  /** What messages call it. */
  get label(): string {
    return `a ${this.kind}`;
  }

  /** Without this, `x + 1` would be text and `x <= 1` false, and the model silently wrong. */
  [Symbol.toPrimitive](): never {
    throw new TamisError(
      `JavaScript's operators, Math functions and untagged templates cannot use ${this.label}. ` +
        `Write formula\`\${x} + 1\` to build on it, or model.value(result, x) for its value.`,
    );
  }

  [INSPECT](): string {
    return `[${this.label}]`;
  }
}

export class NumberHandle extends Handle {
  constructor(readonly number: number) {
    super(undefined);
  }
}

export class NodeHandle extends Handle {
  declare readonly store: ModelStore;

  constructor(
    store: ModelStore,
    readonly node: NodeId,
  ) {
    super(store);
  }
}

export class ComparisonHandle extends Handle {
  constructor(
    store: ModelStore | undefined,
    readonly row: Row,
  ) {
    super(store);
  }

  override get kind(): "comparison" {
    return "comparison";
  }
}

/** A variable or a parameter. */
abstract class LeafHandle extends NodeHandle {
  abstract get name(): string;

  get index(): number {
    return this.store.graph.value[this.node];
  }

  override get label(): string {
    return `the ${this.kind} ${this.name}`;
  }

  protected checked(value: unknown, property: string): number {
    if (isValidSetting(value, property)) return value;
    throw invalidSetting(value, property, this.name);
  }
}

export class VariableHandle extends LeafHandle implements Variable {
  override get kind(): "variable" {
    return "variable";
  }

  get name(): string {
    return this.store.variableNames.nameOf(this.index);
  }

  get lower(): number {
    return this.store.lower.items[this.index];
  }

  set lower(value: number) {
    this.store.lower.items[this.index] = this.checked(value, "lower");
  }

  get upper(): number {
    return this.store.upper.items[this.index];
  }

  set upper(value: number) {
    this.store.upper.items[this.index] = this.checked(value, "upper");
  }

  get start(): number {
    return this.store.start.items[this.index];
  }

  set start(value: number) {
    this.store.start.items[this.index] = this.checked(value, "start");
  }
}

export class ParameterHandle extends LeafHandle implements Parameter {
  override get kind(): "parameter" {
    return "parameter";
  }

  get name(): string {
    return this.store.parameterNames.nameOf(this.index);
  }

  get value(): number {
    return this.store.parameters.items[this.index];
  }

  set value(value: number) {
    this.store.parameters.items[this.index] = this.checked(value, "value");
  }
}

export class ConstraintHandle implements Constraint {
  constructor(
    readonly store: ModelStore,
    readonly index: number,
  ) {}

  get kind(): "constraint" {
    return "constraint";
  }

  get name(): string {
    return this.store.constraintNames.nameOf(this.index);
  }

  [INSPECT](): string {
    return `[the constraint ${this.name}]`;
  }
}

const mayBeInfinite = (property: string): boolean => property === "lower" || property === "upper";

export function isValidSetting(value: unknown, property: string): value is number {
  return typeof value === "number" && (mayBeInfinite(property) ? !Number.isNaN(value) : Number.isFinite(value));
}

export function invalidSetting(value: unknown, property: string, name: string): TamisError {
  const advice = value instanceof Handle ? " To tie it to an expression, write a constraint." : "";
  const expected = mayBeInfinite(property) ? "a number" : "a finite number";
  return new TamisError(`${name}.${property} must be ${expected}, but is ${describeItem(value)}.${advice}`);
}

export function describeItem(value: unknown): string {
  if (value instanceof ConstraintHandle) return `the constraint ${value.name}`;
  return value instanceof Handle ? value.label : describe(value);
}

/** The user's value as a term of this store, or undefined if it cannot be one. `whyNotTerm` then gives the reason. */
export function termOf(value: unknown, store: ModelStore | undefined): Term | undefined {
  if (value instanceof NodeHandle) return value.store === store ? value : undefined;
  const number = value instanceof NumberHandle ? value.number : value;
  return typeof number === "number" && !Number.isNaN(number) ? number : undefined;
}

/** Completes a sentence whose subject is the value. */
export function whyNotTerm(value: unknown): string {
  if (value instanceof NodeHandle) return `is ${value.label} of another model.`;
  if (value instanceof ComparisonHandle) return "is a comparison, which can only be a constraint.";
  const given = describeItem(value instanceof NumberHandle ? value.number : value);
  const rule = `must be a number or an expression, but is ${given}.`;
  if (value === undefined) return `${rule} Is an index out of range, or a return missing?`;
  if (typeof value === "string") return `${rule} Text becomes an expression only in a template tagged with formula.`;
  return Array.isArray(value) ? `${rule} Pick one entry, or add them up with sum().` : rule;
}

export function handleOf(store: ModelStore | undefined, term: Term): Handle {
  return typeof term === "number" ? new NumberHandle(term) : new NodeHandle(store as ModelStore, term.node);
}
