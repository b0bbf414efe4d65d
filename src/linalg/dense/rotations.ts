export function hypotenuse(a: number, b: number): number {
  const squares = a * a + b * b;
  return squares > 1e-280 && squares < 1e280 ? Math.sqrt(squares) : Math.hypot(a, b);
}

/** A plane rotation of two runs of `count` entries, `stride` apart, that start at `from` and `into`. */
export function rotateStrided(
  data: Float64Array,
  from: number,
  into: number,
  stride: number,
  count: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0, i = from, j = into; k < count; k++, i += stride, j += stride) {
    const a = data[i];
    const b = data[j];
    data[i] = cosine * a - sine * b;
    data[j] = sine * a + cosine * b;
  }
}

/** The same for two whole vectors. */
export function rotate(first: Float64Array, second: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < first.length; i++) {
    const entry = first[i];
    first[i] = cosine * entry - sine * second[i];
    second[i] = sine * entry + cosine * second[i];
  }
}
