import { isList } from "../../support/arguments.js";
import { Environment } from "./environment.js";
import { builtinFor, GLOBALS, TYPED_ARRAYS } from "./globals.js";
import type { Allowance } from "./limits.js";
import { parseFunction, sourceOf } from "./parse.js";
import { Closure, Foreign, isPrimitive, List, refuse, Struct, type Value } from "./values.js";

/** The outer values and helper functions that a function uses, by the names it knows them by. */
export type Scope = Readonly<Record<string, unknown>>;

const GETTER = Symbol("getter");

/**
 * The user's `scope` as a traced program sees it. Objects are copied one level at a time when first read, and no
 * getter or function of the user's is ever run, so tracing has no effect on them.
 */
export class OuterScope {
  readonly environment = new Environment();
  private readonly copies = new Map<unknown, Value>();

  constructor(
    private readonly scope: Scope,
    private readonly allowance: Allowance,
  ) {}

  has(name: string): boolean {
    return Object.hasOwn(this.scope, name) || GLOBALS.has(name);
  }

  get(name: string): Value {
    if (Object.hasOwn(this.scope, name)) return this.resolve(propertyOf(this.scope, name));
    return GLOBALS.has(name) ? GLOBALS.get(name) : refuse(`uses "${name}", which is not in options.scope`);
  }

  /** A member that an object gets from its class. */
  inherited(origin: object, name: string): Value {
    for (let level = Object.getPrototypeOf(origin); level; level = Object.getPrototypeOf(level)) {
      if (Object.hasOwn(level, name)) return this.resolve(propertyOf(level, name));
    }
    return undefined;
  }

  /** The value itself, or the copy that stands for a `Foreign` one. */
  resolve(value: Value): Value {
    if (!(value instanceof Foreign)) return value;
    let copy = this.copies.get(value.value);
    if (copy === undefined) {
      copy = builtinFor(value.value) ?? this.copy(value.value);
      this.copies.set(value.value, copy);
    }
    return copy;
  }

  private copy(original: unknown): Value {
    if (original === GETTER) refuse("reads a property that has a getter");
    if (typeof original === "function") return new Closure(parseFunction(sourceOf(original)), this.environment);
    if (typeof original !== "object" || original === null) refuse(`uses a ${typeof original}`);
    if (isList(original)) {
      this.allowance.spend(original.length);
      const type = TYPED_ARRAYS.find((candidate) => original instanceof candidate);
      return new List(0, Array.from(original, wrap), type);
    }
    const struct = new Struct(0, original);
    for (const name of Object.keys(original)) {
      this.allowance.spend(1);
      struct.put(name, propertyOf(original, name));
    }
    return struct;
  }
}

function wrap(value: unknown): Value {
  return isPrimitive(value) ? value : new Foreign(value);
}

function propertyOf(owner: object, name: string): Value {
  const descriptor = Object.getOwnPropertyDescriptor(owner, name);
  return wrap(descriptor?.get ? GETTER : descriptor?.value);
}
