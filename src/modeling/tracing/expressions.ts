import type {
  AnyNode,
  AssignmentExpression,
  BinaryExpression,
  CallExpression,
  ObjectExpression,
  UpdateExpression,
} from "acorn";
import { callArrayMethod } from "./array-methods.js";
import type { Environment } from "./environment.js";
import type { Interpreter } from "./interpreter.js";
import { assignFields, itemsOf, readMember, writeMember } from "./members.js";
import { bind, keyOf, refuseSyntax } from "./patterns.js";
import { Builtin, Closure, CONFLICT, isPrimitive, List, refuse, refuseAs, Struct, type Value } from "./values.js";

export function evaluateExpression(interpreter: Interpreter, node: AnyNode, environment: Environment): Value {
  const { arithmetic, memory } = interpreter;
  switch (node.type) {
    case "Identifier":
      return interpreter.lookUp(node.name, environment);
    case "Literal":
      return isPrimitive(node.value) && !node.regex ? node.value : refuse("uses a regular expression or a bigint");
    case "BinaryExpression":
      return evaluateBinary(interpreter, node, environment);
    case "MemberExpression": {
      const owner = interpreter.evaluate(node.object, environment);
      if (node.optional && isNullish(owner)) return undefined;
      return readMember(interpreter, owner, keyOf(interpreter, node, environment));
    }
    case "CallExpression":
      return evaluateCall(interpreter, node, environment);
    case "AssignmentExpression":
    case "UpdateExpression":
      return evaluateAssignment(interpreter, node, environment);
    case "UnaryExpression":
      return arithmetic.unary(node.operator, interpreter.evaluate(node.argument, environment));
    case "ConditionalExpression":
      return memory.choose(
        arithmetic.truth(interpreter.evaluate(node.test, environment)),
        () => interpreter.evaluate(node.consequent, environment),
        () => interpreter.evaluate(node.alternate, environment),
      );
    case "LogicalExpression":
      return shortCircuit(interpreter, node.operator, interpreter.evaluate(node.left, environment), () =>
        interpreter.evaluate(node.right, environment),
      );
    case "SequenceExpression":
      return node.expressions.reduce<Value>((_, part) => interpreter.evaluate(part, environment), undefined);
    case "ArrayExpression":
      return memory.list(evaluateAll(interpreter, node.elements, environment));
    case "ObjectExpression":
      return evaluateObject(interpreter, node, environment);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return interpreter.closure(node, environment);
    case "NewExpression": {
      const type = interpreter.evaluate(node.callee, environment);
      if (!(type instanceof Builtin)) refuse("uses new on something other than an array type");
      return interpreter.call(type, evaluateAll(interpreter, node.arguments, environment));
    }
    case "TemplateLiteral":
      return node.expressions.reduce<Value>((text, part, index) => {
        const joined = arithmetic.binary("+", text, interpreter.evaluate(part, environment));
        return arithmetic.binary("+", joined, node.quasis[index + 1].value.cooked);
      }, node.quasis[0].value.cooked);
    case "ChainExpression":
      return interpreter.evaluate(node.expression, environment);
    case "ThisExpression":
      return interpreter.lookUp("this", environment);
    default:
      return refuseSyntax(node);
  }
}

function isNullish(value: Value): boolean {
  return value === CONFLICT ? refuseAs(value, "an operand") : value === undefined || value === null;
}

/** A long sum is a tree that leans left, so that side is walked by a loop. */
function evaluateBinary(interpreter: Interpreter, node: BinaryExpression, environment: Environment): Value {
  const chain = [node];
  let first = node.left;
  for (; first.type === "BinaryExpression"; first = first.left) chain.push(first);
  let value = interpreter.evaluate(first, environment);
  for (let k = chain.length - 1; k >= 0; k--) {
    value = interpreter.arithmetic.binary(chain[k].operator, value, interpreter.evaluate(chain[k].right, environment));
  }
  return value;
}

function shortCircuit({ arithmetic, memory }: Interpreter, operator: string, left: Value, right: () => Value): Value {
  if (operator === "??") return isNullish(left) ? right() : left;
  const test = arithmetic.truth(left);
  return operator === "&&" ? memory.choose(test, right, () => left) : memory.choose(test, () => left, right);
}

function evaluateAll(interpreter: Interpreter, nodes: readonly (AnyNode | null)[], environment: Environment): Value[] {
  const values: Value[] = [];
  for (const node of nodes) {
    if (node?.type !== "SpreadElement") values.push(node ? interpreter.evaluate(node, environment) : undefined);
    else for (const item of itemsOf(interpreter, interpreter.evaluate(node.argument, environment))) values.push(item);
  }
  return values;
}

function evaluateObject(interpreter: Interpreter, node: ObjectExpression, environment: Environment): Struct {
  const struct = new Struct(interpreter.memory.now);
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      assignFields(interpreter, struct, interpreter.evaluate(property.argument, environment));
    } else {
      if (property.kind !== "init") refuse("defines a getter or setter");
      struct.put(keyOf(interpreter, property, environment), interpreter.evaluate(property.value, environment));
    }
  }
  return struct;
}

function evaluateAssignment(
  interpreter: Interpreter,
  node: AssignmentExpression | UpdateExpression,
  environment: Environment,
): Value {
  const { arithmetic } = interpreter;
  const place = node.type === "UpdateExpression" ? node.argument : node.left;
  // A member's owner and key are evaluated once, and before the right side.
  const isMember = place.type === "MemberExpression";
  const owner = isMember ? interpreter.evaluate(place.object, environment) : undefined;
  const key = isMember ? keyOf(interpreter, place, environment) : 0;
  const store = (value: Value): Value => {
    if (isMember) writeMember(interpreter, owner, key, value);
    else bind(interpreter, place, value, environment, "assign");
    return value;
  };
  if (node.operator === "=") return store(interpreter.evaluate(node.right, environment));

  const previous = isMember ? readMember(interpreter, owner, key) : interpreter.evaluate(place, environment);
  if (node.type === "UpdateExpression") {
    const number = arithmetic.unary("+", previous);
    const next = store(arithmetic.binary(node.operator[0], number, 1));
    return node.prefix ? next : number;
  }
  const operator = node.operator.slice(0, -1);
  if (operator === "&&" || operator === "||" || operator === "??") {
    return shortCircuit(interpreter, operator, previous, () => store(interpreter.evaluate(node.right, environment)));
  }
  return store(arithmetic.binary(operator, previous, interpreter.evaluate(node.right, environment)));
}

function evaluateCall(interpreter: Interpreter, node: CallExpression, environment: Environment): Value {
  const { callee } = node;
  if (callee.type !== "MemberExpression") {
    if (isNameKeeper(interpreter, node, environment)) return interpreter.evaluate(node.arguments[0], environment);
    const target = interpreter.evaluate(callee, environment);
    if (node.optional && isNullish(target)) return undefined;
    return interpreter.call(target, evaluateAll(interpreter, node.arguments, environment));
  }
  const owner = interpreter.evaluate(callee.object, environment);
  if (callee.optional && isNullish(owner)) return undefined;
  const key = keyOf(interpreter, callee, environment);
  const values = evaluateAll(interpreter, node.arguments, environment);
  if (owner instanceof List && typeof key === "string") return callArrayMethod(interpreter, owner, key, values);
  if (owner instanceof Closure || owner instanceof Builtin) {
    if (key === "call") return interpreter.call(owner, values.slice(1), values[0]);
    if (key === "apply") return interpreter.call(owner, itemsOf(interpreter, values[1]), values[0]);
  }
  const method = readMember(interpreter, owner, key);
  return node.optional && isNullish(method) ? undefined : interpreter.call(method, values, owner);
}

/** Whether this is esbuild's `__name(fn, "name")` after a minifier has renamed the helper. */
function isNameKeeper(interpreter: Interpreter, node: CallExpression, environment: Environment): boolean {
  const { callee } = node;
  const [named, label] = node.arguments;
  if (node.arguments.length !== 2 || label.type !== "Literal" || typeof label.value !== "string") return false;
  if (callee.type !== "Identifier" || environment.find(callee.name) || interpreter.outer.has(callee.name)) return false;
  if (named.type === "Identifier") return environment.find(named.name)?.value instanceof Closure;
  return named.type === "ArrowFunctionExpression" || named.type === "FunctionExpression";
}
