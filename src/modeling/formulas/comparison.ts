import type { ExpressionGraph } from "../../expression/graph.js";
import type { Formula } from "./formula.js";
import { FormulaError } from "./formula-error.js";
import { nodeOf, type Term } from "./instantiator.js";

/** lower ≤ body ≤ upper, where the bounds hold no variable. */
export interface Row {
  readonly lower: Term;
  readonly body: Term;
  readonly upper: Term;
}

/**
 * The constraint that a formula with comparisons states, given the values of its sides. A side that `isFixed` (free
 * of variables) becomes the bound, so that the dual is the rate of change with that side. Failing that, the right
 * side is moved to the left.
 */
export function toRow(formula: Formula, sides: Term[], graph: ExpressionGraph, isFixed: (term: Term) => boolean): Row {
  const { relations, source } = formula;
  const [relation] = relations;
  for (let k = 0; k < relations.length; k++) {
    if (relations[k] === "<=" || relations[k] === ">=" || relations[k] === "=") continue;
    const between = { start: formula.sides[k].end, end: formula.sides[k + 1].start };
    throw new FormulaError(source, between, `a constraint compares with <=, >= or =, and never with ${relations[k]}.`);
  }
  for (let k = 0; k < sides.length; k++) {
    if (Number.isNaN(sides[k])) throw new FormulaError(source, formula.sides[k], "this side is not a number.");
  }
  if (sides.length === 2) {
    const [left, right] = sides;
    if (isFixed(right)) return bounded(left, right, relation !== "<=", relation !== ">=");
    if (isFixed(left)) return bounded(right, left, relation !== ">=", relation !== "<=");
    const node = graph.subtract(nodeOf(graph, left), nodeOf(graph, right));
    return bounded({ node }, 0, relation !== "<=", relation !== ">=");
  }
  if (sides.length > 3 || relation === "=" || relations[1] !== relation || !isFixed(sides[0]) || !isFixed(sides[2])) {
    const reason = "a range has the form lower <= formula <= upper, with no variable at either end. Split this one.";
    throw new FormulaError(source, formula, reason);
  }
  const [first, body, last] = sides;
  return relation === "<=" ? { lower: first, body, upper: last } : { lower: last, body, upper: first };
}

function bounded(body: Term, bound: Term, isLower: boolean, isUpper: boolean): Row {
  return { lower: isLower ? bound : -Infinity, body, upper: isUpper ? bound : Infinity };
}

/** Whether some finite number lies between the bounds. */
export function admitsValue(lower: number, upper: number): boolean {
  return lower <= upper && lower < Infinity && upper > -Infinity;
}
