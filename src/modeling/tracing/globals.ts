import { Op } from "../../expression/operators.js";
import type { Interpreter } from "./interpreter.js";
import { MATH_MEMBERS, numericFunction } from "./math-functions.js";
import { assignFields, itemsOf, keysOf, lengthFrom, newList, readMember } from "./members.js";
import { Builtin, Cell, List, Struct, type TypedArrayType, type Value } from "./values.js";

type Call = (interpreter: Interpreter, values: Value[]) => Value;

export const TYPED_ARRAYS = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
];

function namespace(name: string, call: Call | undefined, members: Record<string, Call | Value>): Builtin<Interpreter> {
  const entries = Object.entries(members).map(([key, member]): [string, Value] => [
    key,
    typeof member === "function" ? new Builtin(`${name}.${key}`, member) : member,
  ]);
  return new Builtin(name, call, new Map(entries));
}

function arrayType(name: string, type?: TypedArrayType): Builtin<Interpreter> {
  const blanks = (interpreter: Interpreter, length: Value): Value[] =>
    new Array(lengthFrom(interpreter, length)).fill(type && 0);
  const construct: Call = (interpreter, values) => {
    if (type && values[0] instanceof List) return newList(interpreter, itemsOf(interpreter, values[0]), type);
    return newList(interpreter, values.length === 1 ? blanks(interpreter, values[0]) : values, type);
  };
  return namespace(name, construct, {
    of: (interpreter, values) => newList(interpreter, values, type),
    isArray: (_, [value]) => value instanceof List && !value.type,
    from(interpreter, [source, change]) {
      const items =
        source instanceof Struct
          ? Array.from({ length: lengthFrom(interpreter, source.read("length")) }, (_, i) =>
              readMember(interpreter, source, i),
            )
          : itemsOf(interpreter, source);
      return newList(interpreter, change ? items.map((item, i) => interpreter.call(change, [item, i])) : items, type);
    },
  });
}

const finiteTest = (real: (value: number) => boolean): Value =>
  numericFunction("isFinite", real, (arithmetic, [value]) =>
    arithmetic.apply(Op.Less, arithmetic.apply(Op.Abs, value), Infinity),
  );

const nanTest = (real: (value: number) => boolean): Value =>
  numericFunction("isNaN", real, (arithmetic, [value]) => arithmetic.not(arithmetic.apply(Op.Equal, value, value)));

const assign: Call = (interpreter, [target, ...sources]) => {
  for (const source of sources) assignFields(interpreter, target, source);
  return target;
};

const overKeys =
  (pick: (interpreter: Interpreter, owner: Value, key: string) => Value): Call =>
  (interpreter, [owner]) =>
    interpreter.memory.list(keysOf(owner).map((key) => pick(interpreter, owner, key)));

/** TypeScript's stand-in for the iterator of a `for…of` loop. */
const iterator: Call = (interpreter, [source]) => {
  const { memory } = interpreter;
  const items = itemsOf(interpreter, source);
  const position = new Cell(memory.now, 0);
  const next = (): Value => {
    const index = lengthFrom(interpreter, position.value, 0);
    const step = new Struct(memory.now);
    step.put("done", index >= items.length);
    step.put("value", items[index]);
    memory.write(position, 0, index + 1);
    return step;
  };
  const struct = new Struct(memory.now);
  struct.put("next", new Builtin("next", next));
  return struct;
};

const withoutKeys: Call = (interpreter, [source, excluded]) => {
  const skipped = itemsOf(interpreter, excluded);
  const rest = new Struct(interpreter.memory.now);
  for (const key of keysOf(source)) if (!skipped.includes(key)) rest.put(key, readMember(interpreter, source, key));
  return rest;
};

/** The helpers that esbuild and TypeScript call in the code they emit. */
const COMPILER_HELPERS: Record<string, Call> = {
  __name: (_, [named]) => named,
  __pow: ({ arithmetic }, [base, exponent]) => arithmetic.binary("**", base, exponent),
  __read: (_, [source]) => source,
  __values: iterator,
  __rest: withoutKeys,
  __objRest: withoutKeys,
  __assign: assign,
  __spreadValues: assign,
  __spreadProps: assign,
  __spreadArray: (interpreter, [head, tail]) =>
    interpreter.memory.list(itemsOf(interpreter, head).concat(itemsOf(interpreter, tail))),
};

const MATH = new Builtin("Math", undefined, MATH_MEMBERS);

/** The names that a traced function may use without their being in its scope. */
export const GLOBALS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ["undefined", undefined],
  ["NaN", Number.NaN],
  ["Infinity", Infinity],
  ["Math", MATH],
  ["isFinite", finiteTest((value) => Number.isFinite(Number(value)))],
  ["isNaN", nanTest((value) => Number.isNaN(Number(value)))],
  ["Array", arrayType("Array")],
  ...TYPED_ARRAYS.map((type): [string, Value] => [type.name, arrayType(type.name, type)]),
  [
    "Number",
    namespace("Number", ({ arithmetic }, [value]) => arithmetic.unary("+", value), {
      EPSILON: Number.EPSILON,
      MAX_VALUE: Number.MAX_VALUE,
      MIN_VALUE: Number.MIN_VALUE,
      MAX_SAFE_INTEGER: Number.MAX_SAFE_INTEGER,
      MIN_SAFE_INTEGER: Number.MIN_SAFE_INTEGER,
      POSITIVE_INFINITY: Infinity,
      NEGATIVE_INFINITY: -Infinity,
      NaN: Number.NaN,
      isFinite: finiteTest(Number.isFinite),
      isNaN: nanTest(Number.isNaN),
      isInteger: numericFunction("Number.isInteger", Number.isInteger),
    }),
  ],
  [
    "Object",
    namespace("Object", undefined, {
      assign,
      freeze: (_, [value]) => value,
      keys: overKeys((_, __, key) => key),
      values: overKeys(readMember),
      entries: overKeys((interpreter, owner, key) =>
        interpreter.memory.list([key, readMember(interpreter, owner, key)]),
      ),
    }),
  ],
  ...Object.entries(COMPILER_HELPERS).map(([name, call]): [string, Value] => [name, new Builtin(name, call)]),
]);

const BY_IDENTITY = new Map<unknown, Value>([
  [Math, MATH],
  ...[...MATH_MEMBERS].map(([name, member]): [unknown, Value] => [Math[name as "max"], member]),
]);

/** The stand-in for `Math` or one of its functions, which a scope may hold under any name. */
export function builtinFor(value: unknown): Value {
  return BY_IDENTITY.get(value);
}
