import type { Interpreter } from "./interpreter.js";
import {
  Builtin,
  isPrimitive,
  type Key,
  List,
  refuse,
  refuseAs,
  Struct,
  type TypedArrayType,
  type Value,
} from "./values.js";

export function keyFrom(value: Value): Key {
  if (typeof value === "number") return value;
  if (!isPrimitive(value)) refuseAs(value, "an index");
  // for…in hands out an array's indices as strings.
  return typeof value === "string" && String(Number(value)) === value ? Number(value) : String(value);
}

/** A valid length of an array, paid for at `cost` steps an entry before anything that long is built. */
export function lengthFrom({ allowance }: Interpreter, value: Value, cost = 1): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 0) refuseAs(value, "a length or position");
  allowance.spend(cost * value);
  return value;
}

export function itemsOf({ allowance, outer }: Interpreter, value: Value): Value[] {
  if (!(value instanceof List)) refuseAs(value, "an array");
  allowance.spend(value.length);
  return value.toArray().map((item) => outer.resolve(item));
}

export function keysOf(owner: Value): string[] {
  if (owner instanceof List) return Array.from({ length: owner.length }, (_, index) => String(index));
  return owner instanceof Struct ? Object.keys(owner.fields) : refuseAs(owner, "an object");
}

export function newList(interpreter: Interpreter, items: Value[], type?: TypedArrayType): List {
  return interpreter.memory.list(type ? items.map((item) => storedAs(interpreter, type, item)) : items, type);
}

export function readMember(interpreter: Interpreter, owner: Value, name: Key): Value {
  const { outer } = interpreter;
  if (owner instanceof List) {
    const key = keyFrom(name);
    if (typeof key === "number") return outer.resolve(owner.at(key));
    return key === "length" ? owner.length : refuse(`uses the property "${key}" of an array`);
  }
  if (owner instanceof Struct) {
    const isInherited = owner.origin && !(name in owner.fields);
    return isInherited ? outer.inherited(owner.origin, String(name)) : outer.resolve(owner.read(name));
  }
  if (owner instanceof Builtin) return owner.members?.get(String(name)) ?? refuse(`uses ${owner.name}.${name}`);
  return refuseAs(owner, `an object with the property "${name}"`);
}

export function writeMember(interpreter: Interpreter, owner: Value, key: Key, value: Value): void {
  const { memory } = interpreter;
  if (owner instanceof Struct) {
    memory.write(owner, String(key), value);
  } else if (!(owner instanceof List)) {
    refuseAs(owner, "an object to assign to");
  } else if (key === "length") {
    resize(interpreter, owner, lengthFrom(interpreter, value, 0));
  } else {
    const index = lengthFrom(interpreter, key, 0);
    if (index >= owner.length) resize(interpreter, owner, index + 1);
    memory.write(owner, index, owner.type ? storedAs(interpreter, owner.type, value) : value);
  }
}

export function assignFields(interpreter: Interpreter, target: Value, source: Value): void {
  if (source === undefined || source === null) return;
  for (const key of keysOf(source)) {
    interpreter.allowance.spend(1);
    writeMember(interpreter, target, keyFrom(key), readMember(interpreter, source, key));
  }
}

function resize({ allowance, memory }: Interpreter, list: List, length: number): void {
  if (list.type) refuse("writes past the end of a typed array");
  allowance.spend(Math.max(0, length - list.length));
  for (let index = list.length; index < length; index++) memory.write(list, index, undefined);
  memory.write(list, "length", length);
}

function storedAs({ arithmetic }: Interpreter, type: TypedArrayType, value: Value): Value {
  if (type === Float64Array) return arithmetic.unary("+", value);
  return isPrimitive(value) ? new type([Number(value)])[0] : refuseAs(value, `an entry of a ${type.name}`);
}
