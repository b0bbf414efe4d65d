/** 10⁰ to 10²², the powers that a double holds exactly. */
export const powersOfTen = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** a·b − fl(a·b), exactly. Dekker, "A floating-point technique for extending the available precision" (1971). */
function productError(a: number, b: number, product: number): number {
  const spreadA = 134217729 * a;
  const spreadB = 134217729 * b;
  const highA = spreadA - (spreadA - a);
  const highB = spreadB - (spreadB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/**
 * The double nearest to (head·10^tailDigits + tail)·10^exponent, where head and tail have at most 15 digits each.
 * NaN in the rare case that twice the working precision cannot settle the rounding.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (exponent < -250 || exponent > 250) return Number.NaN;
  const shifted = head * powersOfTen[tailDigits];
  let high = shifted + tail;
  let low = tail - (high - shifted) + productError(head, powersOfTen[tailDigits], shifted);
  for (let left = Math.abs(exponent); left > 0; left -= 22) {
    const power = powersOfTen[Math.min(left, 22)];
    if (exponent > 0) {
      const product = high * power;
      low = productError(high, power, product) + low * power;
      high = product;
    } else {
      const quotient = high / power;
      const product = quotient * power;
      low = (high - product - productError(quotient, power, product) + low) / power;
      high = quotient;
    }
  }
  // Each step errs by about 2⁻¹⁰⁴ of the value, far inside this margin.
  const margin = high * 1e-26;
  const rounded = high + (low + margin);
  return rounded === high + (low - margin) ? rounded : Number.NaN;
}
