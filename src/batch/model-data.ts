import { readBytes } from "../cli/files.js";
import { readNamesBeside } from "../cli/model-file.js";
import { ExpressionGraph } from "../expression/graph.js";
import { Op } from "../expression/operators.js";
import { defaultLimits } from "../formats/limits.js";
import { readModel } from "../formats/read-model.js";
import type { AlgebraicModel } from "../problem/problem.js";
import { TamisError } from "../support/errors.js";
import { damaged, joinSections, parseSection, type Sections, splitSections } from "./model-container.js";

/** A `.nl` or `.SIF` file as it is, so that the worker does the reading and a sweep needs only one copy. */
export function packFile(path: string): Uint8Array {
  if (/\.sif$/i.test(path)) return joinSections({ source: readBytes(path, defaultLimits.textBytes) });
  if (!/\.nl$/i.test(path)) throw new TamisError(`${path}: a model file's name must end in .nl, .SIF, .js or .mjs.`);
  return joinSections({ source: readBytes(path, defaultLimits.nlBytes), ...readNamesBeside(path) });
}

/** A model that code has built, as the numbers of its graph. Unlike a `.nl` file, this keeps the variables' order. */
export function packModel(model: AlgebraicModel): Uint8Array {
  const { graph, name, maximize, objective, variableName, constraintName } = model;
  const operandCount = graph.operandStart[graph.size];
  return joinSections({
    description: JSON.stringify({
      name,
      maximize,
      objective,
      variableNames: variableName && Array.from(model.start, (_, j) => variableName(j)),
      constraintNames: constraintName && Array.from(model.constraints, (_, i) => constraintName(i)),
    }),
    operator: graph.operator.subarray(0, graph.size),
    value: graph.value.subarray(0, graph.size),
    operandStart: graph.operandStart.subarray(0, graph.size + 1),
    operand: graph.operand.subarray(0, operandCount),
    weight: graph.weight.subarray(0, operandCount),
    constraints: model.constraints,
    parameters: model.parameters,
    start: model.start,
    lower: model.lower,
    upper: model.upper,
    constraintLower: model.constraintLower,
    constraintUpper: model.constraintUpper,
    integers: model.integers,
    constraintMultipliers: model.startMultipliers?.constraints,
    boundMultipliers: model.startMultipliers?.bounds,
  });
}

/** The model that either function above packed. The parameters are a SIF file's: a graph has its own built in. */
export function unpackModel(bytes: Uint8Array, fileName: string, parameters: Record<string, number>): AlgebraicModel {
  const sections = splitSections(bytes);
  const { source, rowNames, columnNames } = sections;
  return source ? readModel(source, { fileName, parameters, rowNames, columnNames }) : unpackBuiltModel(sections);
}

interface VectorType<Vector> {
  new (buffer: ArrayBuffer): Vector;
  readonly BYTES_PER_ELEMENT: number;
}

function vector<Vector>(Type: VectorType<Vector>, sections: Sections, name: string, length?: number): Vector {
  const count = (sections[name]?.length ?? Number.NaN) / Type.BYTES_PER_ELEMENT;
  if (!Number.isInteger(count) || count !== (length ?? count)) throw damaged(`its ${name} has the wrong length`);
  return new Type(sections[name]?.buffer as ArrayBuffer);
}

function isIndex(value: unknown, count: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < count;
}

function unpackBuiltModel(sections: Sections): AlgebraicModel {
  const reals = (name: string, length?: number): Float64Array => vector(Float64Array, sections, name, length);
  const { name, maximize, objective, ...names } = parseSection(sections.description, "description");
  const start = reals("start");
  const constraints = vector(Int32Array, sections, "constraints");
  const parameters = sections.parameters && reals("parameters");
  const integers = sections.integers && vector(Int32Array, sections, "integers");
  const graph = unpackGraph(sections, start.length, parameters?.length ?? 0);
  if (!isIndex(objective, graph.size) || !constraints.every((node) => isIndex(node, graph.size))) {
    throw damaged("a function is not in its graph");
  }
  const lookUp = (list: unknown): ((index: number) => string) | undefined =>
    Array.isArray(list) ? (index) => String(list[index]) : undefined;
  const startMultipliers = {
    constraints: sections.constraintMultipliers && reals("constraintMultipliers", constraints.length),
    bounds: sections.boundMultipliers && reals("boundMultipliers", start.length),
  };
  return {
    name: typeof name === "string" ? name : undefined,
    maximize: maximize === true,
    graph,
    objective,
    constraints,
    parameters,
    start,
    startMultipliers: startMultipliers.constraints || startMultipliers.bounds ? startMultipliers : undefined,
    lower: reals("lower", start.length),
    upper: reals("upper", start.length),
    constraintLower: reals("constraintLower", constraints.length),
    constraintUpper: reals("constraintUpper", constraints.length),
    integers,
    variableName: lookUp(names.variableNames),
    constraintName: lookUp(names.constraintNames),
  };
}

/** Builds the graph again node by node, so that bytes from a queue can only ever make a sound one. */
function unpackGraph(sections: Sections, variableCount: number, parameterCount: number): ExpressionGraph {
  const operators = vector(Uint8Array, sections, "operator");
  const values = vector(Float64Array, sections, "value", operators.length);
  const starts = vector(Int32Array, sections, "operandStart", operators.length + 1);
  const allOperands = vector(Int32Array, sections, "operand", starts[operators.length]);
  const weights = vector(Float64Array, sections, "weight", allOperands.length);
  const graph = new ExpressionGraph();
  graph.reserve(operators.length, allOperands.length);
  for (let node = 0; node < operators.length; node++) {
    const [operator, value, from, to] = [operators[node] as Op, values[node], starts[node], starts[node + 1]];
    const operands = allOperands.subarray(from, to);
    const count = to - from;
    const isSound = from >= 0 && count === operands.length && operands.every((operand) => isIndex(operand, node));
    if (!isSound) throw damaged(`node ${node} has a wrong operand`);
    if (operator === Op.Constant) graph.constant(value);
    else if (operator === Op.Variable && isIndex(value, variableCount)) graph.variable(value);
    else if (operator === Op.Parameter && isIndex(value, parameterCount)) graph.parameter(value);
    else if (operator === Op.Sum) graph.sum(operands, weights.subarray(from, to), value);
    else if (operator > Op.Sum && operator < Op.Multiply && count === 1) graph.unary(operator, operands[0]);
    else if (operator >= Op.Multiply && operator < Op.Select && count === 2) {
      graph.binary(operator, operands[0], operands[1]);
    } else if (operator === Op.Select && count === 3) graph.select(operands[0], operands[1], operands[2]);
    if (graph.size !== node + 1) throw damaged(`node ${node} is not an operation`);
  }
  return graph;
}
