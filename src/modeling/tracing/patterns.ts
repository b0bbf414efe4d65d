import type { AnyNode, AssignmentProperty, MemberExpression, Property } from "acorn";
import type { Environment } from "./environment.js";
import type { Interpreter } from "./interpreter.js";
import { itemsOf, keyFrom, keysOf, readMember, writeMember } from "./members.js";
import { Cell, CONFLICT, type Key, List, refuse, refuseAs, Struct, type Value } from "./values.js";

/** Whether a pattern makes new variables or assigns to existing places. */
export type Binding = "declare" | "assign";

/** The key of a member access or of a property in an object or pattern. */
export function keyOf(
  interpreter: Interpreter,
  node: MemberExpression | Property | AssignmentProperty,
  environment: Environment,
): Key {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  return !node.computed && key.type === "Identifier" ? key.name : keyFrom(interpreter.evaluate(key, environment));
}

/** Gives `value` to a name, a member or a destructuring pattern. */
export function bind(
  interpreter: Interpreter,
  pattern: AnyNode,
  value: Value,
  environment: Environment,
  binding: Binding,
): void {
  const { memory, allowance } = interpreter;
  allowance.descend();
  switch (pattern.type) {
    case "Identifier":
      if (binding === "declare") environment.cells.set(pattern.name, new Cell(memory.now, value));
      else memory.write(environment.find(pattern.name) ?? refuse(`assigns to the outer "${pattern.name}"`), 0, value);
      break;
    case "MemberExpression": {
      const owner = interpreter.evaluate(pattern.object, environment);
      writeMember(interpreter, owner, keyOf(interpreter, pattern, environment), value);
      break;
    }
    case "AssignmentPattern": {
      if (value === CONFLICT) refuseAs(value, "an argument");
      const chosen = value === undefined ? interpreter.evaluate(pattern.right, environment) : value;
      bind(interpreter, pattern.left, chosen, environment, binding);
      break;
    }
    case "ArrayPattern":
      if (!(value instanceof List)) refuseAs(value, "an array");
      pattern.elements.forEach((element, index) => {
        if (element?.type === "RestElement") {
          bind(
            interpreter,
            element.argument,
            memory.list(itemsOf(interpreter, value).slice(index)),
            environment,
            binding,
          );
        } else if (element) {
          bind(interpreter, element, readMember(interpreter, value, index), environment, binding);
        }
      });
      break;
    case "ObjectPattern": {
      const taken = new Set<string>();
      for (const property of pattern.properties) {
        if (property.type === "RestElement") {
          const rest = new Struct(memory.now);
          for (const key of keysOf(value)) if (!taken.has(key)) rest.put(key, readMember(interpreter, value, key));
          bind(interpreter, property.argument, rest, environment, binding);
        } else {
          const key = keyOf(interpreter, property, environment);
          taken.add(String(key));
          bind(interpreter, property.value, readMember(interpreter, value, key), environment, binding);
        }
      }
      break;
    }
    default:
      refuseSyntax(pattern);
  }
  allowance.ascend();
}

export function refuseSyntax({ type }: AnyNode): never {
  return refuse(`has syntax that is not traced (${type.replace(/\B[A-Z]/g, " $&").toLowerCase()})`);
}
