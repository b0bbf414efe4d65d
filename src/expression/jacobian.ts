import { patternFromEntries, rowIndices, type SparsePattern, withValues } from "../linalg/sparse-matrix.js";
import { type Network, NetworkBuilder } from "./network.js";
import { PathSums } from "./path-sums.js";
import type { System } from "./system.js";

/** The derivatives of a system's outputs by the variables. */
export interface Jacobian {
  readonly pattern: SparsePattern;
  evaluate(x: Float64Array, values: Float64Array): void;
}

export function compileJacobian(system: System, isLinear: boolean): Jacobian {
  if (system.decomposition.intermediateCount > 0) {
    const jacobian = throughIntermediates(system);
    return isLinear ? remembered(jacobian, system) : jacobian;
  }
  const { rows, columns, rowStart, columnIndex } = system.constantSlopes;
  return { pattern: { rows, columns, rowStart, columnIndex }, evaluate: (x, values) => system.writeSlopes(x, values) };
}

/**
 * A long recurrence is cheap backwards if it has few outputs and forwards if it has few variables, and quadratic the
 * other way. So both directions are tried with a growing allowance, and the first to finish is kept.
 */
function throughIntermediates(system: System): Jacobian {
  const backward = new PathSums(system.constantSlopes, system.decomposition.intermediateCount);
  let forward: Network | undefined;
  for (let effort = 4; ; effort *= 4) {
    const pattern = backward.pattern(effort);
    if (pattern) {
      return {
        pattern,
        evaluate: (x, values) => backward.addTo(system.slopesAt(x).values, withValues(pattern, values.fill(0))),
      };
    }
    forward ??= reversedNetwork(system);
    const transposed = forward.paths.pattern(effort);
    if (transposed) return byColumns(system, forward, transposed);
  }
}

/** The local Jacobian with every edge turned round: variables are the sources, outputs the sinks. */
function reversedNetwork(system: System): Network {
  const { variableCount, intermediateCount } = system.decomposition;
  const { rows, columns, rowStart, columnIndex } = system.constantSlopes;
  const builder = new NetworkBuilder();
  for (let row = 0; row < rows; row++) {
    const target = row < intermediateCount ? rows - 1 - row : row - intermediateCount;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const column = columnIndex[k];
      builder.add(column < variableCount ? intermediateCount + column : columns - 1 - column, target, k);
    }
  }
  return builder.finish(variableCount, intermediateCount, rows - intermediateCount);
}

function byColumns(system: System, network: Network, transposed: SparsePattern): Jacobian {
  const { rows, columns, columnIndex } = transposed;
  const { pattern, position } = patternFromEntries(columns, rows, columnIndex, rowIndices(transposed));
  const sums = withValues(transposed);
  return {
    pattern,
    evaluate(x, values) {
      sums.values.fill(0);
      network.load(system.slopesAt(x).values);
      network.addTo(sums);
      for (let k = 0; k < position.length; k++) values[position[k]] = sums.values[k];
    },
  };
}

/** A Jacobian that changes only with the parameters. */
function remembered({ pattern, evaluate }: Jacobian, system: System): Jacobian {
  const known = new Float64Array(pattern.columnIndex.length);
  let knownVersion = -1;
  return {
    pattern,
    evaluate(x, values) {
      const version = system.refresh();
      if (version !== knownVersion) {
        knownVersion = -1;
        evaluate(x, known);
        knownVersion = version;
      }
      values.set(known);
    },
  };
}
