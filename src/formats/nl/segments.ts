import type { AlgebraicModel } from "../../problem/problem.js";
import { quote } from "../file-errors.js";
import { pastLimit, type ReadLimits } from "../limits.js";
import { reservedGraph } from "../reserved-graph.js";
import { ExpressionReader } from "./expression-reader.js";
import type { NlHeader } from "./header.js";
import { Rows } from "./rows.js";
import { cutOff, type Scanner } from "./scanner.js";
import {
  type BoundPair,
  type NlSuffix,
  readBounds,
  readStartValues,
  readSuffix,
  skipColumnCounts,
} from "./vector-segments.js";

const mostSuffixes = 10_000;

/** Reads everything after the header. */
export function readSegments(
  scanner: Scanner,
  header: NlHeader,
  limits: ReadLimits,
): AlgebraicModel & { readonly suffixes: NlSuffix[] } {
  const graph = reservedGraph(scanner.bytesLeft / 8, scanner.bytesLeft / 5);
  const expressions = new ExpressionReader(scanner, graph, header, limits.nlNesting);
  const constraintRows = new Rows(scanner, expressions, "constraint", header.constraints, header.jacobianNonzeros);
  const objectiveRows = new Rows(scanner, expressions, "objective", header.objectives, header.gradientNonzeros);
  const start = new Float64Array(header.variables);
  const suffixes: NlSuffix[] = [];
  let duals: Float64Array | undefined;
  let bounds: BoundPair | undefined;
  let ranges: BoundPair | undefined;
  let maximize = false;

  while (scanner.hasMore()) {
    const key = String.fromCharCode(scanner.key());
    switch (key) {
      case "C":
        constraintRows.readExpression(constraintRows.readRow());
        break;
      case "J":
        constraintRows.readLinearPart();
        break;
      case "V":
        expressions.readDefinition();
        break;
      case "O": {
        const row = objectiveRows.readRow();
        const sense = scanner.count();
        if (row === 0) maximize = sense !== 0;
        objectiveRows.readExpression(row);
        break;
      }
      case "G":
        objectiveRows.readLinearPart();
        break;
      case "b":
        bounds = readBounds(scanner, header.variables);
        break;
      case "r":
        ranges = readBounds(scanner, header.constraints);
        break;
      case "x":
        readStartValues(scanner, start, "variable");
        break;
      case "d":
        duals ??= new Float64Array(header.constraints);
        readStartValues(scanner, duals, "constraint");
        break;
      case "k":
      case "K":
        skipColumnCounts(scanner);
        break;
      case "S":
        if (suffixes.length === mostSuffixes) scanner.fail(pastLimit("the file has", mostSuffixes, "suffixes"));
        suffixes.push(readSuffix(scanner, header));
        break;
      default:
        refuseSegment(scanner, key);
    }
  }

  // The format has no end mark. Only the header's counts tell a whole file from one cut between segments.
  constraintRows.requireComplete();
  objectiveRows.requireComplete();
  if (bounds === undefined) return scanner.fail(`the variables have no b segment: ${cutOff}`);
  if (ranges === undefined && header.constraints > 0) scanner.fail(`the constraints have no r segment: ${cutOff}`);

  const constraints = new Int32Array(header.constraints);
  for (let i = 0; i < constraints.length; i++) constraints[i] = constraintRows.build(i);
  const boundMultipliers = startBoundMultipliers(suffixes, header.variables);
  return {
    graph,
    objective: header.objectives > 0 ? objectiveRows.build(0) : graph.constant(0),
    maximize,
    constraints,
    ...bounds,
    constraintLower: ranges?.lower ?? new Float64Array(0),
    constraintUpper: ranges?.upper ?? new Float64Array(0),
    start,
    startMultipliers: (duals ?? boundMultipliers) && { constraints: duals, bounds: boundMultipliers },
    suffixes,
  };
}

function refuseSegment(scanner: Scanner, key: string): never {
  if (key === "L") scanner.fail("the model has logical constraints, which Tamis does not support");
  if (key !== "F") scanner.fail(`expected the start of a segment, but found ${quote(key)}`);
  for (let field = 0; field < 3; field++) scanner.integer(false);
  return scanner.fail(`the model needs the imported function ${quote(scanner.name())}, which Tamis does not support`);
}

/** Ipopt's two suffixes have our signs, so a variable's multiplier is their sum. */
function startBoundMultipliers(suffixes: readonly NlSuffix[], variableCount: number): Float64Array | undefined {
  let multipliers: Float64Array | undefined;
  for (const { name, target, indices, values } of suffixes) {
    if (target !== "variable" || (name !== "ipopt_zL_in" && name !== "ipopt_zU_in")) continue;
    multipliers ??= new Float64Array(variableCount);
    for (let k = 0; k < indices.length; k++) multipliers[indices[k]] += values[k];
  }
  return multipliers;
}
