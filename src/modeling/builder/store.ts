import { evaluateNode } from "../../expression/evaluate.js";
import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { IntegerList, RealList } from "../../formats/columns.js";
import type { Cone } from "../../linalg/cone.js";
import type { AlgebraicModel } from "../../problem/problem.js";
import { TamisError } from "../../support/errors.js";
import { withCapacity } from "../../support/growable.js";
import { admitsValue, type Row } from "../formulas/comparison.js";
import type { Formula } from "../formulas/formula.js";
import { Instantiator, nodeOf, type Term } from "../formulas/instantiator.js";
import { NameList } from "./name-list.js";

/** Everything that a built model holds, in flat arrays. The objects that users see are indices into it. */
export class ModelStore {
  readonly graph = new ExpressionGraph();
  readonly variableNames = new NameList("variable");
  readonly parameterNames = new NameList("parameter");
  readonly constraintNames = new NameList("constraint");
  readonly lower = new RealList();
  readonly upper = new RealList();
  readonly start = new RealList();
  readonly parameters = new RealList();
  readonly rows = new IntegerList();
  readonly cones: Cone[] = [];
  objective = this.graph.constant(0);
  maximize = false;
  /** Raised by every change that calls for a new compilation. */
  revision = 0;
  private readonly rowBounds = { lower: new RealList(), upper: new RealList() };
  /** The bounds of constraints that depend on parameters, and are worked out for each solve. */
  private readonly movingBounds: { readonly row: number; readonly side: "lower" | "upper"; readonly node: NodeId }[] =
    [];
  private readonly instantiators = new WeakMap<Formula, Instantiator>();
  /** Whether each of the first `classified` nodes depends on a variable. */
  private varies: Uint8Array = new Uint8Array(0);
  private classified = 0;
  private values: Float64Array = new Float64Array(0);

  constructor(readonly name: string | undefined) {}

  instantiator(formula: Formula): Instantiator {
    let instantiator = this.instantiators.get(formula);
    if (!instantiator) {
      instantiator = new Instantiator(formula, this.graph);
      this.instantiators.set(formula, instantiator);
    }
    return instantiator;
  }

  /** Whether the term is free of variables. */
  readonly isFixed = (term: Term): boolean => {
    if (typeof term === "number") return true;
    const { operator, operand, operandStart } = this.graph;
    this.varies = withCapacity(this.varies, term.node + 1);
    for (const { varies } = this; this.classified <= term.node; this.classified++) {
      const node = this.classified;
      varies[node] = Number(operator[node] === Op.Variable);
      for (let k = operandStart[node]; k < operandStart[node + 1]; k++) varies[node] |= varies[operand[k]];
    }
    return this.varies[term.node] === 0;
  };

  addRow({ lower, body, upper }: Row): void {
    this.addBound("lower", lower);
    this.addBound("upper", upper);
    this.rows.push(nodeOf(this.graph, body));
    this.revision++;
  }

  /** The values of these nodes, in time that depends on their size and not on the model's. */
  evaluate(roots: readonly NodeId[], x: ArrayLike<number>, parameters: Float64Array): number[] {
    const { graph } = this;
    const needed = new Set(roots);
    for (const node of needed) {
      for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) needed.add(graph.operand[k]);
    }
    this.values = withCapacity(this.values, graph.size);
    const { values } = this;
    for (const node of Int32Array.from(needed).sort()) values[node] = evaluateNode(graph, node, values, x, parameters);
    return roots.map((root) => values[root]);
  }

  /** A copy of all that can change. The graph is shared, since it only ever grows. */
  snapshot(): AlgebraicModel & { readonly parameters: Float64Array } {
    if (this.start.length === 0) throw new TamisError("The model has no variables. Add one with variable().");
    const copy = (list: RealList): Float64Array => list.items.slice(0, list.length);
    const [lower, upper, parameters] = [this.lower, this.upper, this.parameters].map(copy);
    const rowBounds = { lower: copy(this.rowBounds.lower), upper: copy(this.rowBounds.upper) };
    const nodes = this.movingBounds.map((bound) => bound.node);
    const values = nodes.length > 0 ? this.evaluate(nodes, [], parameters) : [];
    for (const [k, { row, side }] of this.movingBounds.entries()) rowBounds[side][row] = values[k];
    checkAllBounds(lower, upper, this.variableNames);
    checkAllBounds(rowBounds.lower, rowBounds.upper, this.constraintNames);
    return {
      name: this.name,
      graph: this.graph,
      objective: this.objective,
      maximize: this.maximize,
      constraints: this.rows.toArray(),
      constraintLower: rowBounds.lower,
      constraintUpper: rowBounds.upper,
      lower,
      upper,
      cones: this.cones.length > 0 ? this.cones.slice() : undefined,
      start: copy(this.start),
      parameters,
      variableName: this.variableNames.nameOf,
      constraintName: this.constraintNames.nameOf,
    };
  }

  private addBound(side: "lower" | "upper", bound: Term): void {
    this.rowBounds[side].push(typeof bound === "number" ? bound : Number.NaN);
    if (typeof bound !== "number") this.movingBounds.push({ row: this.rows.length, side, node: bound.node });
  }
}

export function crossedBounds(name: string, lower: number, upper: number): TamisError {
  return new TamisError(`No number lies between the bounds of ${name}: lower is ${lower} and upper is ${upper}.`);
}

function checkAllBounds(lower: Float64Array, upper: Float64Array, names: NameList): void {
  for (let i = 0; i < lower.length; i++) {
    if (!admitsValue(lower[i], upper[i])) throw crossedBounds(names.nameOf(i), lower[i], upper[i]);
  }
}
