/** One finite bound of a row or variable, as the inequality sign·(value − bound) ≥ 0. */
export interface Side {
  readonly index: number;
  /** +1 for a lower bound and −1 for an upper one, which is also the sign of its multiplier. */
  readonly sign: 1 | -1;
  readonly bound: number;
  /** The two bounds are equal. */
  readonly isEquality: boolean;
}

export function finiteSides(lower: Float64Array, upper: Float64Array): Side[] {
  const sides: Side[] = [];
  for (let index = 0; index < lower.length; index++) {
    const isEquality = lower[index] === upper[index];
    if (lower[index] > -Infinity) sides.push({ index, sign: 1, bound: lower[index], isEquality });
    if (upper[index] < Infinity) sides.push({ index, sign: -1, bound: upper[index], isEquality });
  }
  return sides;
}

/** The same, but an equality appears once, as a lower bound. */
export function distinctSides(lower: Float64Array, upper: Float64Array): Side[] {
  return finiteSides(lower, upper).filter(({ sign, isEquality }) => sign > 0 || !isEquality);
}

/** Multipliers of rows as multipliers of their sides: not negative, except on an equality. */
export function sideMultipliers(sides: readonly Side[], multipliers: Float64Array): Float64Array {
  return Float64Array.from(sides, ({ index, sign, isEquality }) =>
    isEquality ? multipliers[index] : Math.max(0, sign * multipliers[index]),
  );
}

/** The reverse of `sideMultipliers`. */
export function rowMultipliers(sides: readonly Side[], multipliers: Float64Array, rows: number): Float64Array {
  const result = new Float64Array(rows);
  for (let k = 0; k < sides.length; k++) result[sides[k].index] += sides[k].sign * multipliers[k];
  return result;
}
