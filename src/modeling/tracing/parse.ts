import { type AnyNode, type Function as FunctionNode, parseExpressionAt } from "acorn";
import { LONGEST_SOURCE } from "./limits.js";
import { refuse } from "./values.js";

export type FunctionSyntax = FunctionNode;

const MOST_CACHED = 256;
const LONGEST_CACHED = 20_000;
// Keyed by text, because a function written inside a loop is a new object on every pass.
const parsed = new Map<string, FunctionSyntax | string>();
const hoisted = new WeakMap<FunctionSyntax, string[]>();

export function sourceOf(fn: unknown): string {
  return Function.prototype.toString.call(fn);
}

/** The syntax tree of a function or method. */
export function parseFunction(source: string): FunctionSyntax {
  let syntax = parsed.get(source);
  if (syntax === undefined) {
    syntax = parse(source);
    if (parsed.size >= MOST_CACHED) parsed.clear();
    if (source.length <= LONGEST_CACHED) parsed.set(source, syntax);
  }
  return typeof syntax === "string" ? refuse(syntax) : syntax;
}

function parse(source: string): FunctionSyntax | string {
  if (source.length > LONGEST_SOURCE) return `is longer than ${LONGEST_SOURCE} characters`;
  if (/\[native code\]\s*\}$/.test(source.slice(-40)))
    return "is or calls a bound or built-in function, which has no source";
  // A method's text is only valid inside an object.
  for (const text of [source, `{${source}}`]) {
    try {
      let node: AnyNode = parseExpressionAt(text, 0, { ecmaVersion: "latest" });
      if (node.type === "ObjectExpression" && node.properties[0]?.type === "Property") node = node.properties[0].value;
      if (node.type === "FunctionExpression" || node.type === "ArrowFunctionExpression") return node;
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    }
  }
  return "has source that is not a plain function";
}

/** The names that a function declares with `var`, at any depth. */
export function hoistedNames(syntax: FunctionSyntax): string[] {
  let names = hoisted.get(syntax);
  if (names) return names;
  names = [];
  const pending: (AnyNode | null | undefined)[] = syntax.body.type === "BlockStatement" ? [syntax.body] : [];
  while (pending.length > 0) {
    const node = pending.pop();
    if (node?.type === "Identifier") names.push(node.name);
    else if (node) for (const part of declaringParts(node)) pending.push(part);
  }
  hoisted.set(syntax, names);
  return names;
}

function declaringParts(node: AnyNode): (AnyNode | null | undefined)[] {
  const declaration = (head?: AnyNode | null): AnyNode | undefined =>
    head?.type === "VariableDeclaration" ? head : undefined;
  switch (node.type) {
    case "VariableDeclaration":
      return node.kind === "var" ? node.declarations.map(({ id }) => id) : [];
    case "ArrayPattern":
      return node.elements;
    case "ObjectPattern":
      return node.properties.map((property) => (property.type === "Property" ? property.value : property));
    case "AssignmentPattern":
      return [node.left];
    case "RestElement":
      return [node.argument];
    case "BlockStatement":
      return node.body;
    case "IfStatement":
      return [node.consequent, node.alternate];
    case "ForStatement":
      return [declaration(node.init), node.body];
    case "ForOfStatement":
    case "ForInStatement":
      return [declaration(node.left), node.body];
    case "WhileStatement":
    case "DoWhileStatement":
    case "LabeledStatement":
      return [node.body];
    case "SwitchStatement":
      return node.cases.flatMap(({ consequent }) => consequent);
    case "TryStatement":
      return [node.block, node.finalizer];
    default:
      return [];
  }
}
