import { matrixFromEntries, type SparseMatrix } from "../../src/linalg/sparse-matrix.js";
import type { Random } from "../../src/support/random.js";

export type AddEntry = (row: number, column: number, value: number) => void;

/** The lower triangle of the symmetric matrix whose entries `fill` adds, each in either triangle. */
export function lowerTriangle(size: number, fill: (add: AddEntry) => void): SparseMatrix {
  const [rows, columns, values]: number[][] = [[], [], []];
  fill((row, column, value) => {
    rows.push(Math.max(row, column));
    columns.push(Math.min(row, column));
    values.push(value);
  });
  return matrixFromEntries(size, size, rows, columns, values);
}

/** Adds every entry of the finite-difference Laplacian on a cube with `side` points in each dimension. */
export function addLaplacian(side: number, dimensions: number, add: AddEntry): void {
  for (let point = 0; point < side ** dimensions; point++) {
    add(point, point, 2 * dimensions);
    for (let step = 1; step < side ** dimensions; step *= side) {
      if (Math.floor(point / step) % side === 0) continue;
      add(point, point - step, -1);
      add(point - step, point, -1);
    }
  }
}

export function meshMatrix(side: number, dimensions: number): SparseMatrix {
  return lowerTriangle(side ** dimensions, (add) =>
    addLaplacian(side, dimensions, (i, j, v) => i >= j && add(i, j, v)),
  );
}

/** [hI Aᵀ; A 0] with the Laplacian for A: half its eigenvalues are positive and half negative. */
export function meshKkt(side: number, dimensions: number, curvature: number): SparseMatrix {
  const points = side ** dimensions;
  return lowerTriangle(2 * points, (add) => {
    for (let i = 0; i < points; i++) add(i, i, curvature);
    addLaplacian(side, dimensions, (i, j, value) => add(points + i, j, value));
  });
}

/**
 * A KKT matrix with a positive definite Hessian, `independent` constraints of full rank, and `dependent` ones that
 * combine them. Its inertia is (variables, independent, dependent).
 */
export function randomKkt(
  random: Random,
  variables: number,
  independent: number,
  dependent: number,
  diagonal: () => number = () => random.uniform(0.1, 10),
): SparseMatrix {
  // Constraint i has a dominant entry in column i, and reaches a few others.
  const jacobian = Array.from({ length: independent }, (_, i) => [
    [i, random.uniform(3, 4)],
    ...Array.from({ length: random.integer(4) }, () => [random.integer(variables), random.uniform(-0.9, 0.9)]),
  ]);
  return lowerTriangle(variables + independent + dependent, (add) => {
    for (let j = 0; j < variables; j++) add(j, j, diagonal());
    for (let k = random.integer(variables); k > 0; k--) {
      const [i, j] = [random.integer(variables), random.integer(variables)];
      if (i === j) continue;
      add(i, i, 1.5);
      add(j, j, 1.5);
      add(i, j, random.uniform(-1, 1));
    }
    for (const [i, row] of jacobian.entries()) for (const [j, value] of row) add(variables + i, j, value);
    for (let i = variables + independent; i < variables + independent + dependent; i++) {
      for (let terms = 1 + random.integer(3); terms > 0; terms--) {
        const factor = random.uniform(0.2, 2);
        for (const [j, value] of jacobian[random.integer(independent)]) add(i, j, factor * value);
      }
    }
  });
}
