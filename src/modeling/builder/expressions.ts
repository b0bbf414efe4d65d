import { ExpressionGraph } from "../../expression/graph.js";
import { IntegerList } from "../../formats/columns.js";
import { quote } from "../../formats/file-errors.js";
import { describe, isList } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { toRow } from "../formulas/comparison.js";
import { type Formula, type Name, parseFormula } from "../formulas/formula.js";
import { FormulaError } from "../formulas/formula-error.js";
import { CONSTANTS } from "../formulas/functions.js";
import { Instantiator } from "../formulas/instantiator.js";
import { ComparisonHandle, handleOf, NodeHandle, termOf, whyNotTerm } from "./handles.js";
import type { ModelStore } from "./store.js";
import type { Expression, Operand } from "./types.js";

interface Template {
  readonly parsed: Formula;
  /** The name that stands for each `${…}`. One inside a comment has none. */
  readonly holes: readonly (Name | undefined)[];
  readonly constants: readonly Name[];
}

/** JavaScript hands a tag the same array each time it runs a template, so each is parsed once. */
const templates = new WeakMap<TemplateStringsArray, Template>();

/**
 * An expression, or a comparison to use as a constraint, written as mathematics. `^` is a power. Variables,
 * parameters, numbers and other expressions go in `${…}`. The text is parsed, and never run as code.
 *
 * @example
 * ```ts
 * import { formula, model, solve } from "tamis";
 *
 * const m = model();
 * const x = m.variable("x");
 * const gap = formula`exp(${x}) - 2`;
 * m.minimize(formula`${gap}^2`);
 * m.constraint("cap", formula`${x} <= 0.5`);
 * console.log(m.value(solve(m), x)); // 0.5
 * ```
 */
export function formula(strings: TemplateStringsArray, ...operands: Operand[]): Expression {
  const { parsed, holes, constants } = templates.get(strings) ?? parseTemplate(strings);
  const store = storeOf(operands);
  const instantiator = store?.instantiator(parsed) ?? new Instantiator(parsed, new ExpressionGraph());
  for (const { name, step } of constants) instantiator.bindNumber(step, CONSTANTS.get(name) as number);
  for (let k = 0; k < holes.length; k++) {
    const hole = holes[k];
    if (!hole) continue;
    const term = termOf(operands[k], store);
    if (term === undefined) throw new FormulaError(parsed.source, hole, `this ${whyNotTerm(operands[k])}`);
    if (typeof term === "number") instantiator.bindNumber(hole.step, term);
    else instantiator.bindNode(hole.step, term.node);
  }
  instantiator.run();
  if (parsed.sides.length === 1) return handleOf(store, instantiator.term(parsed.sides[0].step));
  const sides = parsed.sides.map((side) => instantiator.term(side.step));
  return new ComparisonHandle(store, toRow(parsed, sides, instantiator.graph, store?.isFixed ?? (() => true)));
}

function parseTemplate(strings: TemplateStringsArray): Template {
  if (!Array.isArray(strings?.raw)) {
    throw new TamisError(`formula is a template tag: write formula\`\${x}^2\`, with no round brackets.`);
  }
  const marks = strings.raw.slice(1).map((_, k) => `\${${k + 1}}`);
  const parsed = parseFormula({
    text: strings.raw.map((text, k) => text + (marks[k] ?? "")).join(""),
    name: "formula",
  });
  const unclaimed = new Map(parsed.names.map((use) => [use.name, use]));
  const holes = marks.map((mark) => unclaimed.get(mark));
  for (const mark of marks) unclaimed.delete(mark);
  for (const use of unclaimed.values()) {
    if (CONSTANTS.has(use.name)) continue;
    const reason = `${quote(use.name)} is not known here. A variable or number of your program goes in \${…}.`;
    throw new FormulaError(parsed.source, use, reason);
  }
  const template = { parsed, holes, constants: [...unclaimed.values()] };
  templates.set(strings, template);
  return template;
}

function storeOf(operands: readonly unknown[]): ModelStore | undefined {
  for (const operand of operands) if (operand instanceof NodeHandle) return operand.store;
  return undefined;
}

/**
 * The sum of an array of expressions or numbers; or of `term(item, index)` over an array; or of `term(index)` for
 * each index below a count.
 *
 * @example
 * ```ts
 * import { formula, model, solve, sum } from "tamis";
 *
 * const m = model();
 * const x = m.variables("x", 3);
 * m.minimize(sum(3, (i) => formula`(${x[i]} - ${i})^2`));
 * m.constraint("total", formula`${sum(x)} = 6`);
 * console.log(m.value(solve(m), x)); // [1, 2, 3]
 * ```
 */
export function sum(terms: ArrayLike<Operand>): Expression;
export function sum(count: number, term: (index: number) => Operand): Expression;
export function sum<Item>(items: ArrayLike<Item>, term: (item: Item, index: number) => Operand): Expression;
export function sum(items: unknown, term?: (item: never, index: number) => Operand): Expression {
  const isCount = Number.isSafeInteger(items) && (items as number) >= 0;
  if (!isCount && !isList(items)) {
    throw new TamisError(`The first argument of sum must be an array or a count, but is ${describe(items)}.`);
  }
  if (typeof term !== "function" && (isCount || term !== undefined)) {
    throw new TamisError(`The second argument of sum must be a function that gives a term, but is ${describe(term)}.`);
  }
  const count = isList(items) ? items.length : (items as number);
  const nodes = new IntegerList();
  let store: ModelStore | undefined;
  let constant = 0;
  for (let i = 0; i < count; i++) {
    const item = isCount ? i : (items as ArrayLike<unknown>)[i];
    const value = term ? term(item as never, i) : item;
    if (value instanceof NodeHandle) store ??= value.store;
    const addend = termOf(value, store);
    if (addend === undefined) throw new TamisError(`Term ${i} of the sum ${whyNotTerm(value)}`);
    if (typeof addend === "number") constant += addend;
    else nodes.push(addend.node);
  }
  return handleOf(store, store ? { node: store.graph.sum(nodes.items, undefined, constant, nodes.length) } : constant);
}
