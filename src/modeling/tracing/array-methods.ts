import type { Condition } from "./arithmetic.js";
import type { Interpreter } from "./interpreter.js";
import { itemsOf, newList, readMember, writeMember } from "./members.js";
import { isPrimitive, List, refuse, refuseAs, type Value } from "./values.js";

type Method = (interpreter: Interpreter, list: List, values: Value[]) => Value;

function position(value: Value): number | undefined {
  return value === undefined || typeof value === "number" ? value : refuseAs(value, "a position in an array");
}

function known(condition: Condition, method: string): boolean {
  return typeof condition === "boolean"
    ? condition
    : refuse(`calls ${method} with a test that depends on the variables`);
}

/** The callback's answer for one entry, which is read only now because an earlier call may have changed it. */
function visit(interpreter: Interpreter, list: List, callback: Value, index: number): Value {
  return interpreter.call(callback, [readMember(interpreter, list, index), index, list]);
}

const map: Method = (interpreter, list, [callback]) =>
  newList(
    interpreter,
    Array.from({ length: list.length }, (_, index) => visit(interpreter, list, callback, index)),
    list.type,
  );

const reduce =
  (isReversed: boolean): Method =>
  (interpreter, list, values) => {
    const { length } = list;
    if (length === 0 && values.length < 2) refuse("reduces an empty array");
    let total = values[1];
    for (let k = 0; k < length; k++) {
      const index = isReversed ? length - 1 - k : k;
      const item = readMember(interpreter, list, index);
      total = k === 0 && values.length < 2 ? item : interpreter.call(values[0], [total, item, index, list]);
    }
    return total;
  };

/** A method that stops at the first entry whose test gives `wanted`, like a loop with an early return. */
const search =
  (wanted: boolean, found: (item: Value, index: number) => Value, otherwise: Value): Method =>
  (interpreter, list, [callback]) => {
    const { memory, arithmetic } = interpreter;
    const end = memory.open();
    for (let index = 0; index < list.length && memory.isLive; index++) {
      const test = arithmetic.truth(visit(interpreter, list, callback, index));
      memory.choose(
        wanted ? test : arithmetic.not(test),
        () => void memory.jump(end, found(readMember(interpreter, list, index), index)),
        () => undefined,
      );
    }
    if (memory.isLive) memory.jump(end, otherwise);
    return memory.close(end);
  };

const indexOf: Method = (interpreter, list, [sought, from]) =>
  itemsOf(interpreter, list).findIndex(
    (item, index) =>
      index >= (position(from) ?? 0) &&
      known(interpreter.arithmetic.binary("===", item, sought) as Condition, "indexOf"),
  );

const slice: Method = (interpreter, list, [start, end]) => {
  const resolve = (given: Value, missing: number): number => {
    const index = Math.trunc(position(given) ?? missing) || 0;
    return index < 0 ? Math.max(0, list.length + index) : Math.min(index, list.length);
  };
  const first = resolve(start, 0);
  const length = Math.max(0, resolve(end, list.length) - first);
  return interpreter.memory.list(
    Array.from({ length }, (_, k) => list.at(first + k)),
    list.type,
  );
};

function flatten(interpreter: Interpreter, items: Value[]): Value[] {
  return items.flatMap((item) => (item instanceof List && !item.type ? itemsOf(interpreter, item) : [item]));
}

/** A method that rearranges the array: `change` does so on a plain copy, which is then written back. */
const inPlace =
  (change: (items: Value[], values: Value[], interpreter: Interpreter, list: List) => Value): Method =>
  (interpreter, list, values) => {
    const items = itemsOf(interpreter, list);
    const answer = change(items, values, interpreter, list);
    if (items.length !== list.length) writeMember(interpreter, list, "length", items.length);
    for (let index = 0; index < items.length; index++) writeMember(interpreter, list, index, items[index]);
    return answer;
  };

const METHODS: Readonly<Record<string, Method>> = {
  map,
  forEach: (interpreter, list, [callback]) => {
    for (let index = 0, { length } = list; index < length; index++) visit(interpreter, list, callback, index);
    return undefined;
  },
  reduce: reduce(false),
  reduceRight: reduce(true),
  filter: (interpreter, list, [callback]) =>
    interpreter.memory.list(
      list
        .toArray()
        .filter((_, index) => known(interpreter.arithmetic.truth(visit(interpreter, list, callback, index)), "filter")),
      list.type,
    ),
  some: search(true, () => true, false),
  every: search(false, () => false, true),
  find: search(true, (item) => item, undefined),
  findIndex: search(true, (_, index) => index, -1),
  indexOf,
  includes: (interpreter, list, values) => indexOf(interpreter, list, values) !== -1,
  at(interpreter, list, [given]) {
    const index = Math.trunc(position(given) ?? 0);
    return readMember(interpreter, list, index < 0 ? list.length + index : index);
  },
  slice,
  subarray(interpreter, list, values) {
    const view = slice(interpreter, list, values) as List;
    view.isCopied = list.isCopied = true;
    return view;
  },
  concat: (interpreter, list, values) => interpreter.memory.list(flatten(interpreter, [list, ...values])),
  flat(interpreter, list, [depth]) {
    let items = itemsOf(interpreter, list);
    const isNested = (item: Value): boolean => item instanceof List && !item.type;
    for (let level = position(depth) ?? 1; level >= 1 && items.some(isNested); level--)
      items = flatten(interpreter, items);
    return interpreter.memory.list(items);
  },
  flatMap: (interpreter, list, values) =>
    interpreter.memory.list(flatten(interpreter, itemsOf(interpreter, map(interpreter, list, values)))),
  keys: ({ memory }, list) => memory.list(Array.from({ length: list.length }, (_, index) => index)),
  values: (interpreter, list) => interpreter.memory.list(itemsOf(interpreter, list)),
  entries: ({ memory }, list) => memory.list(list.toArray().map((item, index) => memory.list([index, item]))),
  toReversed: ({ memory }, list) => memory.list(list.toArray().reverse(), list.type),
  push(interpreter, list, values) {
    for (const value of values) writeMember(interpreter, list, list.length, value);
    return list.length;
  },
  pop(interpreter, list) {
    const last = readMember(interpreter, list, list.length - 1);
    writeMember(interpreter, list, "length", Math.max(0, list.length - 1));
    return last;
  },
  set(interpreter, list, [source, offset]) {
    for (const [index, item] of itemsOf(interpreter, source).entries()) {
      writeMember(interpreter, list, index + (position(offset) ?? 0), item);
    }
    return undefined;
  },
  shift: inPlace((items) => items.shift()),
  unshift: inPlace((items, values) => values.reduceRight((_, value) => items.unshift(value), items.length)),
  splice: inPlace((items, [start, count, ...added], { memory }) => {
    const tail = items.splice(position(start) ?? items.length);
    const removed = tail.splice(0, position(count) ?? Infinity);
    for (const item of added.concat(tail)) items.push(item);
    return memory.list(removed);
  }),
  reverse: inPlace((items, _, __, list) => items.reverse() && list),
  fill: inPlace((items, [value, start, end], _, list) => items.fill(value, position(start), position(end)) && list),
  sort: inPlace((items, [compare], interpreter, list) => {
    if (compare === undefined) refuse("sorts without a comparison");
    items.sort((a, b) => {
      const order = interpreter.call(compare, [a, b]);
      return isPrimitive(order) ? Number(order) : refuse("sorts values that depend on the variables");
    });
    return list;
  }),
};

export function callArrayMethod(interpreter: Interpreter, list: List, name: string, values: Value[]): Value {
  if (!Object.hasOwn(METHODS, name)) refuse(`calls the array method "${name}"`);
  return METHODS[name](interpreter, list, values);
}
