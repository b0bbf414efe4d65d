import type { NodeId } from "../../expression/graph.js";
import type { Environment } from "./environment.js";
import type { FunctionSyntax } from "./parse.js";

/** Ends a trace. The message completes "not traced, because it …". */
export class Untraceable extends Error {}

export function refuse(reason: string): never {
  throw new Untraceable(reason);
}

/** A number or truth value that depends on the variables. */
export class Unknown {
  constructor(
    readonly node: NodeId,
    readonly isBoolean = false,
  ) {}
}

/** What is left where two branches stored values that no expression can choose between. Only using it is an error. */
export const CONFLICT = Symbol("conflict");

export type Key = string | number;

/** Something that can be written to. `Memory` makes all writes, so that a branch can be undone. */
export abstract class Store {
  /** Set once a copy stands in for this store on some path, after which a write would reach only one of the two. */
  isCopied = false;

  /** `birth` orders stores and branch points in time. What the user's scope holds has birth 0. */
  constructor(readonly birth: number) {}

  abstract read(key: Key): Value;
  abstract put(key: Key, value: Value): void;
}

/** A variable. */
export class Cell extends Store {
  constructor(
    birth: number,
    public value: Value,
  ) {
    super(birth);
  }

  read(): Value {
    return this.value;
  }

  put(_key: Key, value: Value): void {
    this.value = value;
  }
}

export type TypedArrayType = new (values: number[]) => ArrayLike<number>;

/** An array. Entries past `length` are leftovers, kept so that undoing a `pop` only has to restore the length. */
export class List extends Store {
  length: number;

  constructor(
    birth: number,
    private readonly items: Value[],
    readonly type?: TypedArrayType,
  ) {
    super(birth);
    this.length = items.length;
  }

  at(index: number): Value {
    return index < this.length ? this.items[index] : undefined;
  }

  toArray(): Value[] {
    return this.items.slice(0, this.length);
  }

  read(key: Key): Value {
    return key === "length" ? this.length : this.items[key as number];
  }

  put(key: Key, value: Value): void {
    if (key === "length") this.length = value as number;
    else this.items[key as number] = value;
  }
}

/** An object. `origin` is the user's object that it stands for, which supplies the methods of its class. */
export class Struct extends Store {
  readonly fields: Record<string, Value> = Object.create(null);

  constructor(
    birth: number,
    readonly origin?: object,
  ) {
    super(birth);
  }

  read(key: Key): Value {
    return this.fields[key];
  }

  put(key: Key, value: Value): void {
    this.fields[key] = value;
  }
}

export class Closure {
  constructor(
    readonly syntax: FunctionSyntax,
    readonly environment: Environment,
  ) {}
}

/** An object, array or function of the user's scope that has not been looked into yet. */
export class Foreign {
  constructor(readonly value: unknown) {}
}

/** A function or namespace of the language. `Context` is the interpreter, which this file need not know. */
export class Builtin<Context = never> {
  constructor(
    readonly name: string,
    readonly call?: (context: Context, values: Value[]) => Value,
    readonly members?: ReadonlyMap<string, Value>,
  ) {}
}

export type Primitive = number | boolean | string | undefined | null;
export type Value = Primitive | Unknown | List | Struct | Closure | Builtin | Foreign | typeof CONFLICT;

export function isPrimitive(value: unknown): value is Primitive {
  const type = typeof value;
  return type === "number" || type === "boolean" || type === "string" || value === undefined || value === null;
}

export function isNumeric(value: Value): value is number | boolean | Unknown {
  return typeof value === "number" || typeof value === "boolean" || value instanceof Unknown;
}

/** Refuses a value that cannot serve as `role`, such as "a number". */
export function refuseAs(value: Value, role: string): never {
  if (value === CONFLICT) refuse("uses a value whose type depends on the variables");
  return refuse(`uses ${kindOf(value)} as ${role}`);
}

function kindOf(value: Value): string {
  if (value instanceof Unknown) return "a value that depends on the variables";
  if (value instanceof List) return "an array";
  if (value instanceof Closure || value instanceof Builtin) return "a function";
  if (typeof value === "string") return "a string";
  return isPrimitive(value) ? String(value) : "an object";
}
