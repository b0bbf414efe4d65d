import { type AlgebraicModel, nameOfConstraint, nameOfVariable } from "../../problem/problem.js";
import { TamisError } from "../../support/errors.js";
import { ExpressionWriter } from "./expression-writer.js";
import { type Layout, layOut } from "./layout.js";
import { lowerModel } from "./lowering.js";
import { NlOutput } from "./output.js";
import { type SplitRows, splitRows } from "./split-rows.js";
import type { BoundPair } from "./vector-segments.js";

/** The contents of a .nl file and of the .row and .col files that go with it. */
export interface NlFiles {
  /** In the text encoding. */
  readonly nl: Uint8Array;
  readonly rowNames: string;
  readonly columnNames: string;
  /** The model's index of each of the file's variables. The format puts nonlinear ones first. */
  readonly variableOrder: Int32Array;
  /** The model's index of each of the file's constraints. The format puts nonlinear ones first. */
  readonly constraintOrder: Int32Array;
}

/**
 * Writes a model as AMPL would (Gay, "Writing .nl Files", 2005), for any solver that reads .nl files.
 */
export function writeNl(model: AlgebraicModel): NlFiles {
  if (model.cones?.length) throw new TamisError("The model has a cone, which a .nl file cannot hold.");
  const { graph, roots } = lowerModel(model);
  const rows = splitRows(graph, roots);
  const objectiveRow = model.constraints.length;
  const layout = layOut(model, graph, rows.nonlinearParts);
  const { variableOrder, constraintOrder, indexOfNode } = layout;
  const rowNames = [...nameList(constraintOrder, (i) => nameOfConstraint(model, i)), "objective"];
  const columnNames = nameList(variableOrder, (j) => nameOfVariable(model, j));
  // A constraint's constant moves to its bounds.
  const ranges = {
    lower: reordered(
      model.constraintLower.map((bound, i) => bound - rows.constants[i]),
      constraintOrder,
    ),
    upper: reordered(
      model.constraintUpper.map((bound, i) => bound - rows.constants[i]),
      constraintOrder,
    ),
  };

  const output = new NlOutput();
  writeHeader(output, layout, rows, ranges, [longest(rowNames), longest(columnNames)]);
  const multipliers = model.startMultipliers;
  if (multipliers?.bounds) writeBoundMultipliers(output, reordered(multipliers.bounds, variableOrder), model.maximize);

  const expressions = new ExpressionWriter(output, graph, indexOfNode);
  for (const node of layout.definedNodes) {
    output.line(`V${indexOfNode[node]} 0 0`);
    expressions.write(node);
  }
  constraintOrder.forEach((row, position) => {
    output.line("C", position);
    expressions.write(rows.nonlinearParts[row]);
  });
  output.line("O", 0, model.maximize ? 1 : 0);
  expressions.write(rows.nonlinearParts[objectiveRow], rows.constants[objectiveRow]);

  if (multipliers?.constraints)
    writeNonzeros(output, reordered(multipliers.constraints, constraintOrder), (count) => `d${count}`);
  writeNonzeros(output, reordered(model.start, variableOrder), (count) => `x${count}`);
  if (constraintOrder.length > 0) writeBounds(output, "r", ranges);
  writeBounds(output, "b", {
    lower: reordered(model.lower, variableOrder),
    upper: reordered(model.upper, variableOrder),
  });
  writeLinearParts(output, layout, rows);
  return {
    nl: output.finish(),
    rowNames: `${rowNames.join("\n")}\n`,
    columnNames: `${columnNames.join("\n")}\n`,
    variableOrder,
    constraintOrder,
  };
}

function reordered(values: Float64Array, order: Int32Array): Float64Array {
  return values.map((_, k) => values[order[k]]);
}

function nameList(order: Int32Array, nameOf: (index: number) => string): string[] {
  return Array.from(
    order,
    (index) =>
      nameOf(index)
        .replace(/[\r\n]/g, " ")
        .trim() || "_",
  );
}

/** In bytes of UTF-8. */
function longest(names: readonly string[]): number {
  const encoder = new TextEncoder();
  return names.reduce(
    (most, name) => Math.max(most, /^[ -~]*$/.test(name) ? name.length : encoder.encode(name).length),
    0,
  );
}

function writeHeader(
  output: NlOutput,
  layout: Layout,
  rows: SplitRows,
  { lower, upper }: BoundPair,
  nameLengths: number[],
): void {
  const constraints = layout.constraintOrder.length;
  const equalities = lower.filter((bound, i) => bound === upper[i]).length;
  const ranges = lower.filter((bound, i) => bound !== upper[i] && bound > -Infinity && upper[i] < Infinity).length;
  const runs = layout.variableRuns;
  const inBoth = runs[0] + runs[1];
  const inConstraints = inBoth + runs[2] + runs[3];
  // The count for objectives is where their block ends, so it takes in the block of constraints before it.
  const inObjective = runs[4] + runs[5] > 0 ? inConstraints + runs[4] + runs[5] : inBoth;
  const lines: [readonly number[], string][] = [
    [
      [layout.variableOrder.length, constraints, 1, ranges, equalities],
      "variables, constraints, objectives, ranges, equalities",
    ],
    [[layout.nonlinearConstraints, Number(rows.nonlinearParts[constraints] >= 0)], "nonlinear constraints, objectives"],
    [[0, 0], "network constraints"],
    [[inConstraints, inObjective, inBoth], "variables nonlinear in constraints, objectives, both"],
    [[0, 0, 0, 1], "network variables, imported functions, byte order, flags"],
    [[runs[7], runs[8], runs[1], runs[3], runs[5]], "binary, linear integer, nonlinear integer variables"],
    [[rows.start[constraints], rows.start[constraints + 1] - rows.start[constraints]], "Jacobian, gradient nonzeros"],
    [nameLengths, "longest constraint, variable name"],
    [[...layout.definedRuns, 0, 0], "defined variables"],
  ];
  output.line("g3 1 1 0\t# written by Tamis");
  for (const [counts, comment] of lines) output.line(` ${counts.join(" ")}\t# ${comment}`);
}

function writeNonzeros(output: NlOutput, values: Float64Array, heading: (count: number) => string): void {
  const count = values.reduce((sum, value) => sum + Number(value !== 0), 0);
  if (count > 0) output.line(heading(count));
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) output.line("", k, values[k]);
}

/** When minimizing, a positive multiplier belongs to the lower bound. */
function writeBoundMultipliers(output: NlOutput, multipliers: Float64Array, maximize = false): void {
  const side = (isPositive: boolean): Float64Array =>
    multipliers.map((value) => (value > 0 === isPositive ? value : 0));
  writeNonzeros(output, side(!maximize), (count) => `S4 ${count} ipopt_zL_in`);
  writeNonzeros(output, side(maximize), (count) => `S4 ${count} ipopt_zU_in`);
}

function writeBounds(output: NlOutput, key: string, { lower, upper }: BoundPair): void {
  output.line(key);
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] === -Infinity && upper[i] === Infinity) output.line("3");
    else if (lower[i] === upper[i]) output.line("4 ", lower[i]);
    else if (lower[i] === -Infinity) output.line("1 ", upper[i]);
    else if (upper[i] === Infinity) output.line("2 ", lower[i]);
    else output.line("0 ", lower[i], upper[i]);
  }
}

/** The k, J and G segments. */
function writeLinearParts(
  output: NlOutput,
  { variableOrder, constraintOrder, indexOfNode }: Layout,
  rows: SplitRows,
): void {
  const columns = rows.variables.subarray(0, rows.start.at(-1)).map((node) => indexOfNode[node]);
  const columnCounts = new Int32Array(variableOrder.length);
  for (let k = 0; k < rows.start[constraintOrder.length]; k++) columnCounts[columns[k]]++;
  output.line("k", variableOrder.length - 1);
  for (let j = 0, total = 0; j < variableOrder.length - 1; j++) {
    total += columnCounts[j];
    output.line("", total);
  }

  const coefficientOf = new Float64Array(variableOrder.length);
  const writeRow = (key: string, position: number, row: number): void => {
    const [start, end] = [rows.start[row], rows.start[row + 1]];
    if (end === start) return;
    output.line(key, position, end - start);
    for (let k = start; k < end; k++) coefficientOf[columns[k]] = rows.coefficients[k];
    for (const column of columns.subarray(start, end).sort()) output.line("", column, coefficientOf[column]);
  };
  for (let position = 0; position < constraintOrder.length; position++)
    writeRow("J", position, constraintOrder[position]);
  writeRow("G", 0, constraintOrder.length);
}
