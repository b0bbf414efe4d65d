import { type Doubles, from } from "../arrays";
import { dot, subtractScaled } from "../dense/vector-kernels";
import { matrixSize, scale } from "../matrix";
import type { Block } from "./blocks";
import { firstFront, inverses, lastFront, pivotCount, SMALL_FRONT, scratch } from "./multifrontal";

/** Overwrites x with A⁻¹x = S·(L·D·Lᵀ)⁻¹·S·x. */
export function solve(x: Doubles): void {
  applyScale(x);
  let done = 0;
  for (let front = firstFront; done < pivotCount; front = front.next) {
    substituteForward(front, x, from(inverses, 2 * done));
    done += front.columns;
  }
  for (let front = lastFront; done > 0; front = front.previous) {
    substituteBackward(front, x);
    done -= front.columns;
  }
  applyScale(x);
}

function applyScale(x: Doubles): void {
  for (let i = 0; i < matrixSize; i++) x[i] *= scale[i];
}

/** Applies the front's part of L⁻¹, and then of D⁻¹. */
function substituteForward(front: Block, x: Doubles, inverse: Doubles): void {
  const order = front.order;
  const columns = front.columns;
  const variables = front.variables;
  let column = front.values;
  if (order <= SMALL_FRONT) {
    for (let j = 0; j < columns; j++) {
      const value = x[variables[j]];
      for (let i = j + 1; i < order; i++, column = from(column, 1)) x[variables[i]] -= column[0] * value;
    }
  } else {
    const dense = scratch;
    for (let i = 0; i < order; i++) dense[i] = x[variables[i]];
    for (let j = 0; j < columns; j++) {
      if (dense[j] !== 0) subtractScaled(from(dense, j + 1), dense[j], column, order - j - 1);
      column = from(column, order - j - 1);
    }
    for (let i = 0; i < order; i++) x[variables[i]] = dense[i];
  }
  for (let j = 0; j < columns; j++) {
    const first = x[variables[j]];
    const coupling = inverse[2 * j + 1];
    if (coupling === 0) x[variables[j]] = inverse[2 * j] * first;
    else {
      const second = x[variables[j + 1]];
      x[variables[j]] = inverse[2 * j] * first + coupling * second;
      j++;
      x[variables[j]] = coupling * first + inverse[2 * j] * second;
    }
  }
}

function substituteBackward(front: Block, x: Doubles): void {
  const order = front.order;
  const columns = front.columns;
  const variables = front.variables;
  let column = changetype<Doubles>(front.next);
  if (order <= SMALL_FRONT) {
    for (let j = columns - 1; j >= 0; j--) {
      let value = x[variables[j]];
      for (let i = order - 1; i > j; i--) {
        column = from(column, -1);
        value -= column[0] * x[variables[i]];
      }
      x[variables[j]] = value;
    }
    return;
  }
  const dense = scratch;
  for (let i = 0; i < order; i++) dense[i] = x[variables[i]];
  for (let j = columns - 1; j >= 0; j--) {
    column = from(column, j + 1 - order);
    dense[j] -= dot(column, from(dense, j + 1), order - j - 1);
    x[variables[j]] = dense[j];
  }
}
