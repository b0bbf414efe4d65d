import type {
  AnyNode,
  DoWhileStatement,
  ForInStatement,
  ForOfStatement,
  ForStatement,
  SwitchStatement,
  TryStatement,
  WhileStatement,
} from "acorn";
import type { Condition } from "./arithmetic.js";
import { Environment } from "./environment.js";
import type { Interpreter } from "./interpreter.js";
import { MOST_OPEN_ENDED_PASSES } from "./limits.js";
import { keysOf, readMember } from "./members.js";
import type { Target } from "./memory.js";
import { bind, refuseSyntax } from "./patterns.js";
import { Cell, List, refuse, refuseAs } from "./values.js";

/** The places that a statement can jump to, innermost first: "return", "break", "continue", or those with a label. */
export interface Jumps {
  readonly name: string;
  readonly target: Target;
  readonly outer?: Jumps;
}

/** Runs a block's statements in `environment`, with its functions declared first. */
export function executeAll(
  interpreter: Interpreter,
  statements: readonly AnyNode[],
  environment: Environment,
  jumps: Jumps,
): void {
  const { memory } = interpreter;
  for (const node of statements) {
    if (node.type === "FunctionDeclaration" && node.id) {
      bind(interpreter, node.id, interpreter.closure(node, environment), environment, "declare");
    }
  }
  for (let k = 0; k < statements.length && memory.isLive; k++) execute(interpreter, statements[k], environment, jumps);
}

function execute(
  interpreter: Interpreter,
  node: AnyNode,
  environment: Environment,
  jumps: Jumps,
  label?: string,
): void {
  const { memory, arithmetic, allowance } = interpreter;
  allowance.descend();
  switch (node.type) {
    case "ExpressionStatement":
      interpreter.evaluate(node.expression, environment);
      break;
    case "VariableDeclaration":
      for (const { id, init } of node.declarations) {
        if (!init && node.kind === "var") continue;
        const value = init ? interpreter.evaluate(init, environment) : undefined;
        bind(interpreter, id, value, environment, node.kind === "var" ? "assign" : "declare");
      }
      break;
    case "BlockStatement":
      executeAll(interpreter, node.body, new Environment(environment), jumps);
      break;
    case "IfStatement":
      memory.choose(
        arithmetic.truth(interpreter.evaluate(node.test, environment)),
        () => void execute(interpreter, node.consequent, environment, jumps),
        () => void (node.alternate && execute(interpreter, node.alternate, environment, jumps)),
      );
      break;
    case "ReturnStatement":
      memory.jump(
        findTarget(jumps, "return"),
        node.argument ? interpreter.evaluate(node.argument, environment) : undefined,
      );
      break;
    case "BreakStatement":
    case "ContinueStatement": {
      const kind = node.type === "BreakStatement" ? "break" : "continue";
      memory.jump(findTarget(jumps, node.label ? `${kind} ${node.label.name}` : kind));
      break;
    }
    case "ForStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      executeLoop(interpreter, node, environment, jumps, label);
      break;
    case "ForOfStatement":
    case "ForInStatement":
      executeForEach(interpreter, node, environment, jumps, label);
      break;
    case "LabeledStatement": {
      const target = memory.open();
      const { name } = node.label;
      execute(interpreter, node.body, environment, { name: `break ${name}`, target, outer: jumps }, name);
      memory.close(target);
      break;
    }
    case "SwitchStatement":
      executeSwitch(interpreter, node, environment, jumps);
      break;
    case "TryStatement":
      // Whatever could throw ends the trace, so a handler is never entered.
      execute(interpreter, node.block, environment, jumps);
      if (!node.finalizer || closesIterator(node)) break;
      if (!memory.isLive) refuse("jumps out of a try block that has a finally");
      execute(interpreter, node.finalizer, environment, jumps);
      break;
    case "ThrowStatement":
      refuse("can throw an exception");
      break;
    case "FunctionDeclaration":
    case "EmptyStatement":
      break;
    default:
      refuseSyntax(node);
  }
  allowance.ascend();
}

/** Whether this is TypeScript's wrapping of a `for…of` loop, whose `finally` does nothing for an array. */
function closesIterator({ block, handler, finalizer }: TryStatement): boolean {
  const [first] = finalizer?.body ?? [];
  return Boolean(handler) && block.body.length === 1 && finalizer?.body.length === 1 && first.type === "TryStatement";
}

function findTarget(jumps: Jumps, name: string): Target {
  for (let level: Jumps | undefined = jumps; level; level = level.outer) if (level.name === name) return level.target;
  return refuse(`has a "${name}" that cannot be followed`);
}

function executePass(
  interpreter: Interpreter,
  body: AnyNode,
  environment: Environment,
  outer: Jumps,
  label?: string,
): void {
  const target = interpreter.memory.open();
  const jumps = { name: "continue", target, outer };
  execute(interpreter, body, environment, label ? { name: `continue ${label}`, target, outer: jumps } : jumps);
  interpreter.memory.close(target);
}

function executeLoop(
  interpreter: Interpreter,
  node: ForStatement | WhileStatement | DoWhileStatement,
  outerEnvironment: Environment,
  outer: Jumps,
  label?: string,
): void {
  const { memory, arithmetic } = interpreter;
  const target = memory.open();
  const jumps = { name: "break", target, outer };
  const { init, update } = node.type === "ForStatement" ? node : { init: undefined, update: undefined };
  let environment = new Environment(outerEnvironment);
  if (init?.type === "VariableDeclaration") execute(interpreter, init, environment, jumps);
  else if (init) interpreter.evaluate(init, environment);

  for (let pass = 0, uncertainPasses = 0; memory.isLive; pass++) {
    const { closureCount } = interpreter;
    const isTested = pass > 0 || node.type !== "DoWhileStatement";
    const test = node.test && isTested ? arithmetic.truth(interpreter.evaluate(node.test, environment)) : true;
    if (test === false) break;
    // A minifier moves an early `break` into the test, so a test on the variables is treated as one.
    if (test !== true)
      memory.choose(
        test,
        () => undefined,
        () => void memory.jump(target),
      );
    const isOpenEnded = test !== true || (memory.path !== target.path && node.test?.type !== "BinaryExpression");
    if (isOpenEnded && ++uncertainPasses > MOST_OPEN_ENDED_PASSES)
      refuse("has a loop whose length depends on the variables");
    executePass(interpreter, node.body, environment, jumps, label);
    // Functions made in this pass keep its values of the loop's `let` variables.
    if (interpreter.closureCount !== closureCount) {
      const { cells } = environment;
      environment = new Environment(outerEnvironment);
      for (const [name, { value }] of cells) environment.cells.set(name, new Cell(memory.now, value));
    }
    if (update && memory.isLive) interpreter.evaluate(update, environment);
  }
  memory.close(target);
}

function executeForEach(
  interpreter: Interpreter,
  node: ForOfStatement | ForInStatement,
  outerEnvironment: Environment,
  outer: Jumps,
  label?: string,
): void {
  const { memory } = interpreter;
  const source = interpreter.evaluate(node.right, outerEnvironment);
  const list = node.type === "ForInStatement" ? memory.list(keysOf(source)) : source;
  if (!(list instanceof List)) refuseAs(list, "an array");
  const { left } = node;
  const pattern = left.type === "VariableDeclaration" ? left.declarations[0].id : left;
  const binding = left.type === "VariableDeclaration" && left.kind !== "var" ? "declare" : "assign";
  const target = memory.open();
  for (let index = 0; index < list.length && memory.isLive; index++) {
    const environment = new Environment(outerEnvironment);
    bind(interpreter, pattern, readMember(interpreter, list, index), environment, binding);
    executePass(interpreter, node.body, environment, { name: "break", target, outer }, label);
  }
  memory.close(target);
}

function executeSwitch(
  interpreter: Interpreter,
  node: SwitchStatement,
  outerEnvironment: Environment,
  outer: Jumps,
): void {
  const { memory, arithmetic } = interpreter;
  const value = interpreter.evaluate(node.discriminant, outerEnvironment);
  const environment = new Environment(outerEnvironment);
  const target = memory.open();
  const enter = (first: number): undefined => {
    const statements = first < 0 ? [] : node.cases.slice(first).flatMap(({ consequent }) => consequent);
    executeAll(interpreter, statements, environment, { name: "break", target, outer });
    if (memory.isLive) memory.jump(target);
  };
  node.cases.forEach(({ test }, index) => {
    if (!test || !memory.isLive) return;
    const matches = arithmetic.binary("===", value, interpreter.evaluate(test, environment)) as Condition;
    memory.choose(
      matches,
      () => enter(index),
      () => undefined,
    );
  });
  if (memory.isLive) enter(node.cases.findIndex(({ test }) => !test));
  memory.close(target);
}
