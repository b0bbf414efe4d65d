import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import type { AlgebraicModel } from "../../problem/problem.js";
import { IntegerList, RealList } from "../columns.js";
import { pastLimit, type ReadLimits } from "../limits.js";
import { reservedGraph } from "../reserved-graph.js";
import type { FunctionPart } from "./function-part.js";
import { Instantiator } from "./instantiate.js";
import { GroupKind, type SifData } from "./problem-data.js";
import { asBound } from "./vector-cards.js";

export interface FunctionParts {
  readonly elements: FunctionPart;
  readonly groups: FunctionPart;
}

class SumBuilder {
  private readonly terms = new IntegerList();
  private readonly weights = new RealList();

  constructor(private readonly graph: ExpressionGraph) {}

  add(term: NodeId, weight: number): void {
    this.terms.push(term);
    this.weights.push(weight);
  }

  /** The sum so far plus `constant`. The builder is then empty again. */
  finish(constant = 0): NodeId {
    const { terms, weights } = this;
    const isOneTerm = terms.length === 1 && weights.items[0] === 1 && constant === 0;
    const node = isOneTerm ? terms.items[0] : this.graph.sum(terms.items, weights.items, constant, terms.length);
    terms.length = weights.length = 0;
    return node;
  }
}

export function assembleModel(
  data: SifData,
  parts: FunctionParts,
  fileName: string,
  limits: ReadLimits,
): AlgebraicModel {
  const elements = new Instantiator(parts.elements, fileName);
  const groups = new Instantiator(parts.groups, fileName);
  const variableCount = data.variables.size;
  const operations = countOperations(data, elements, groups, limits.sifOperations) + data.quadratic.rows.length;
  const nodes = variableCount + operations + 2 * data.groups.names.size;
  const graph = reservedGraph(nodes, 2 * nodes + data.linear.rows.length + data.elementWeights.rows.length);
  for (let j = 0; j < variableCount; j++) graph.variable(j);

  const objective = new SumBuilder(graph);
  const constraints = new IntegerList();
  const constraintGroups = new IntegerList();
  forEachArgument(data, graph, elements, (group, argument) => {
    const value = data.groups.typeOf.get(group) < 0 ? argument : groups.instantiate(graph, group, argument);
    const factor = 1 / data.scales.get(group);
    if (data.groupKinds.items[group] === GroupKind.Objective) {
      objective.add(value, factor);
    } else {
      constraints.push(factor === 1 ? value : graph.scale(factor, value));
      constraintGroups.push(group);
    }
  });
  const { rows, columns, values } = data.quadratic;
  for (let k = 0; k < rows.length; k++) {
    const product = graph.binary(Op.Multiply, graph.variable(rows.items[k]), graph.variable(columns.items[k]));
    objective.add(product, rows.items[k] === columns.items[k] ? values.items[k] / 2 : values.items[k]);
  }

  return {
    name: data.name || undefined,
    graph,
    objective: objective.finish(),
    constraints: constraints.toArray(),
    lower: data.lower.toArray(variableCount),
    upper: data.upper.toArray(variableCount),
    start: data.start.toArray(variableCount),
    variableName: data.variables.names(),
    constraintName: namesOf(data.groups.names.names(), constraintGroups.items),
    ...constraintData(data, constraintGroups.toArray()),
  };
}

/** Apart from `assembleModel`, so that the model does not keep that function's variables alive. */
function namesOf(groupName: (group: number) => string, groups: Int32Array): (index: number) => string {
  return (index) => groupName(groups[index]);
}

function countOperations(data: SifData, elements: Instantiator, groups: Instantiator, limit: number): number {
  let operations = 0;
  const count = (instantiator: Instantiator, instance: number): void => {
    operations += instantiator.cost(instance);
    if (operations > limit) instantiator.fail(instance, pastLimit("gives the model", limit, "operations"));
  };
  const isCounted = new Uint8Array(data.elements.names.size);
  const used = data.elementWeights.columns;
  for (let k = 0; k < used.length; k++) {
    if (!isCounted[used.items[k]]) count(elements, used.items[k]);
    isCounted[used.items[k]] = 1;
  }
  for (let group = 0; group < data.groups.names.size; group++)
    if (data.groups.typeOf.get(group) >= 0) count(groups, group);
  return operations;
}

/** Builds aᵢᵀx + Σⱼ wᵢⱼ·eⱼ(x) − bᵢ for each group in turn. An element is built once, however many groups use it. */
function forEachArgument(
  data: SifData,
  graph: ExpressionGraph,
  elements: Instantiator,
  visit: (group: number, argument: NodeId) => void,
): void {
  const groupCount = data.groups.names.size;
  const linearTerms = data.linear.byRow(groupCount);
  const combinedGroups = data.combinations.byRow(groupCount);
  const elementTerms = data.elementWeights.byRow(groupCount);
  const elementNodes = new Int32Array(data.elements.names.size).fill(-1);
  const linearParts = new Int32Array(data.combinations.rows.length > 0 ? groupCount : 0);

  const sum = new SumBuilder(graph);
  const addVariable = (variable: number, weight: number): void => sum.add(graph.variable(variable), weight);
  const addLinearPart = (group: number, weight: number): void => sum.add(linearParts[group], weight);
  const addElement = (element: number, weight: number): void => {
    if (elementNodes[element] < 0) elementNodes[element] = elements.instantiate(graph, element);
    sum.add(elementNodes[element], weight);
  };
  for (let group = 0; group < groupCount; group++) {
    linearTerms(group, addVariable);
    if (linearParts.length > 0) {
      combinedGroups(group, addLinearPart);
      linearParts[group] = sum.finish();
      addLinearPart(group, 1);
    }
    elementTerms(group, addElement);
    visit(group, sum.finish(0 - data.constants.get(group)));
  }
}

function constraintData(
  data: SifData,
  groups: Int32Array,
): Pick<AlgebraicModel, "constraintLower" | "constraintUpper" | "startMultipliers"> {
  const constraintLower = new Float64Array(groups.length);
  const constraintUpper = new Float64Array(groups.length);
  for (let i = 0; i < groups.length; i++) {
    const range = asBound(Math.abs(data.ranges.get(groups[i])));
    const kind = data.groupKinds.items[groups[i]];
    if (kind === GroupKind.Less) constraintLower[i] = 0 - range;
    if (kind === GroupKind.Greater) constraintUpper[i] = range;
  }
  if (!data.hasMultipliers) return { constraintLower, constraintUpper };
  const constraints = Float64Array.from(groups, (group) => 0 - data.multipliers.get(group));
  return { constraintLower, constraintUpper, startMultipliers: { constraints } };
}
