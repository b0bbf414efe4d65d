import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { LONGEST_STRING } from "./limits.js";
import { Builtin, Closure, CONFLICT, isNumeric, isPrimitive, refuse, refuseAs, Unknown, type Value } from "./values.js";

/** A truth value, known or not. */
export type Condition = boolean | Unknown;

// Typed for numbers, but applied to any primitives, so that the language's own conversions hold.
const ON_PRIMITIVES: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};

const OPERATORS: Readonly<Record<string, Op>> = { "*": Op.Multiply, "/": Op.Divide, "%": Op.Remainder, "**": Op.Power };

/**
 * JavaScript's operators on values that may depend on the variables. Nothing is rearranged, so that the graph
 * rounds as the function does and the two can be compared closely.
 */
export class Arithmetic {
  constructor(readonly graph: ExpressionGraph) {}

  node(value: Value): NodeId {
    if (value instanceof Unknown) return value.node;
    return isNumeric(value) ? this.graph.constant(Number(value)) : refuseAs(value, "a number");
  }

  apply(operator: Op, first: Value, second?: Value): Unknown {
    const isBoolean = operator === Op.Not || (operator >= Op.Less && operator <= Op.Or);
    const left = this.node(first);
    const node =
      operator <= Op.Not ? this.graph.unary(operator, left) : this.graph.binary(operator, left, this.node(second));
    return new Unknown(node, isBoolean);
  }

  binary(operator: string, a: Value, b: Value): Value {
    if (operator === "===" || operator === "==") return this.equal(a, b, operator === "===");
    if (operator === "!==" || operator === "!=") return this.not(this.equal(a, b, operator === "!=="));
    if (isPrimitive(a) && isPrimitive(b)) {
      const result: Value = (ON_PRIMITIVES[operator] ?? refuse(`uses the operator ${operator}`))(
        a as number,
        b as number,
      );
      return requireShort(result);
    }
    switch (operator) {
      case "+":
        return this.sum(a, 1, b);
      case "-":
        return this.sum(a, -1, b);
      case "<":
        return this.apply(Op.Less, a, b);
      case "<=":
        return this.apply(Op.LessOrEqual, a, b);
      case ">":
        return this.apply(Op.Less, b, a);
      case ">=":
        return this.apply(Op.LessOrEqual, b, a);
      default:
        return this.apply(OPERATORS[operator] ?? refuse(`applies ${operator} to a value that is not a constant`), a, b);
    }
  }

  unary(operator: string, value: Value): Value {
    switch (operator) {
      case "-":
        return isPrimitive(value) ? -Number(value) : new Unknown(this.graph.scale(-1, this.node(value)));
      case "+":
        return isPrimitive(value) ? Number(value) : new Unknown(this.node(value));
      case "!":
        return this.not(this.truth(value));
      case "~":
        return this.binary("^", value, -1);
      case "void":
        return undefined;
      case "typeof":
        return typeOf(value);
      default:
        return refuse(`uses the operator ${operator}`);
    }
  }

  truth(value: Value): Condition {
    if (value === CONFLICT) refuseAs(value, "a condition");
    if (!(value instanceof Unknown)) return Boolean(value);
    // NaN is false in JavaScript but true in a graph.
    return value.isBoolean ? value : this.apply(Op.Less, 0, this.apply(Op.Abs, value));
  }

  not(condition: Condition): Condition {
    return typeof condition === "boolean" ? !condition : this.apply(Op.Not, condition);
  }

  and(a: Condition, b: Condition): Condition {
    if (typeof a === "boolean") return a && b;
    return typeof b === "boolean" ? b && a : this.apply(Op.And, a, b);
  }

  or(a: Condition, b: Condition): Condition {
    if (typeof a === "boolean") return a || b;
    return typeof b === "boolean" ? b || a : this.apply(Op.Or, a, b);
  }

  select(condition: Unknown, whenTrue: Value, whenFalse: Value): Unknown {
    const node = this.graph.select(condition.node, this.node(whenTrue), this.node(whenFalse));
    return new Unknown(node, typeOf(whenTrue) === "boolean" && typeOf(whenFalse) === "boolean");
  }

  private sum(a: Value, sign: number, b: Value): Unknown {
    if (typeof b === "number") return new Unknown(this.graph.scale(1, this.node(a), sign * b));
    if (typeof a === "number") return new Unknown(this.graph.scale(sign, this.node(b), a));
    return new Unknown(this.graph.sum([this.node(a), this.node(b)], [1, sign]));
  }

  private equal(a: Value, b: Value, isStrict: boolean): Condition {
    if (a === CONFLICT || b === CONFLICT) refuseAs(CONFLICT, "an operand");
    if (a instanceof Unknown || b instanceof Unknown) {
      const isNullish = a === undefined || a === null || b === undefined || b === null;
      return isNullish || (isStrict && typeOf(a) !== typeOf(b)) ? false : this.apply(Op.Equal, a, b);
    }
    // biome-ignore lint/suspicious/noDoubleEquals: this is the user's own ==
    return isStrict || !isPrimitive(a) || !isPrimitive(b) ? a === b : a == b;
  }
}

function requireShort(value: Value): Value {
  return typeof value === "string" && value.length > LONGEST_STRING ? refuse("builds a long string") : value;
}

function typeOf(value: Value): string {
  if (value === CONFLICT) refuseAs(value, "an operand");
  if (value instanceof Unknown) return value.isBoolean ? "boolean" : "number";
  return value instanceof Closure || (value instanceof Builtin && value.call) ? "function" : typeof value;
}
