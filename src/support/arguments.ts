import { TamisError } from "./errors.js";

/** A short description of a value, for error messages. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (isList(value)) return `an array of length ${value.length}`;
  if (value instanceof Promise) return "a Promise";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** A copy of the user's array, which must hold finite numbers, and `length` of them if that is given. */
export function finiteVector(value: unknown, name: string, length?: number): Float64Array {
  if (!isList(value)) throw new TamisError(`${name} must be an array of numbers, but is ${describe(value)}.`);
  if (length !== undefined && value.length !== length) {
    throw new TamisError(`${name} must have length ${length}, but has length ${value.length}.`);
  }
  const vector = new Float64Array(value.length);
  for (let i = 0; i < vector.length; i++) {
    const entry = value[i];
    if (typeof entry !== "number" || !Number.isFinite(entry)) {
      throw new TamisError(`${name}[${i}] must be a finite number, but is ${describe(entry)}.`);
    }
    vector[i] = entry;
  }
  return vector;
}

export function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isFunction(value: unknown): boolean {
  return typeof value === "function";
}
