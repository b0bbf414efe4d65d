export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm1(a: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i]);
  return sum;
}

export function norm2(a: Float64Array): number {
  const squares = dot(a, a);
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  // The squares overflowed or underflowed, so measure against the largest entry.
  const largest = normInfinity(a);
  if (!(largest > 0 && largest < Infinity)) return largest;
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] / largest) ** 2;
  return largest * Math.sqrt(sum);
}

/** The largest magnitude; NaN if any entry is. */
export function normInfinity(a: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

export function allFinite(a: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (!Number.isFinite(a[i])) return false;
  return true;
}

export function equal(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** target += factor·source. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** a + factor·b. `out` may be either operand. */
export function combine(
  a: Float64Array,
  factor: number,
  b: Float64Array,
  out: Float64Array = new Float64Array(a.length),
): Float64Array {
  for (let i = 0; i < a.length; i++) out[i] = a[i] + factor * b[i];
  return out;
}

/** factor·a. `out` may be `a`. */
export function scaled(factor: number, a: Float64Array, out: Float64Array = new Float64Array(a.length)): Float64Array {
  for (let i = 0; i < a.length; i++) out[i] = factor * a[i];
  return out;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.max(lower, Math.min(value, upper));
}

/** The point of the box nearest to `x`. `out` may be `x`. */
export function project(
  x: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  out: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = clamp(x[i], lower[i], upper[i]);
  return out;
}

export function filled(length: number, value: number): Float64Array {
  return new Float64Array(length).fill(value);
}

/** A copy of `a`, lengthened with `value`. */
export function extended(a: Float64Array, length: number, value = 0): Float64Array {
  const longer = filled(length, value);
  longer.set(a);
  return longer;
}

/** The entries of `first` and then those of `second`, in an array of the first one's kind. */
export function joined(first: Float64Array, second: ArrayLike<number>): Float64Array;
export function joined(first: Int32Array, second: ArrayLike<number>): Int32Array;
export function joined(first: Float64Array | Int32Array, second: ArrayLike<number>): Float64Array | Int32Array {
  const both = new (first instanceof Int32Array ? Int32Array : Float64Array)(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

export function swap(data: Float64Array, first: number, second: number): void {
  const value = data[first];
  data[first] = data[second];
  data[second] = value;
}

/** Whether a step is lost in the rounding of x. */
export function isNegligible(direction: Float64Array, x: Float64Array): boolean {
  for (let j = 0; j < x.length; j++)
    if (Math.abs(direction[j]) > Number.EPSILON * Math.abs(x[j]) + 1e-100) return false;
  return true;
}

/** ‖a − b‖∞. */
export function distance(a: Float64Array, b: Float64Array): number {
  let largest = 0;
  for (let j = 0; j < a.length; j++) largest = Math.max(largest, Math.abs(a[j] - b[j]));
  return largest;
}
