/** The t for which Student's distribution puts `level` of its mass within ±t. Infinite `freedom` gives the normal. */
export function criticalValue(level: number, freedom: number): number {
  if (!(freedom >= 1)) return Number.NaN;
  if (freedom === Infinity) return invert(normalMass, level, 9);
  return Math.sqrt(freedom) * Math.tan(invert((angle) => studentMass(angle, freedom), level, Math.PI / 2));
}

/** Where in [0, end] a rising function reaches `level`, by bisection. */
function invert(rising: (value: number) => number, level: number, end: number): number {
  let [low, high] = [0, end];
  while (high - low > 1e-14 * high) {
    const middle = (low + high) / 2;
    if (rising(middle) < level) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The mass within ±√ν·tan(angle). It is proportional to ∫cosᵛ⁻¹, which integration by parts makes a finite sum. */
function studentMass(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  const cosineSquared = Math.cos(angle) ** 2;
  let term = isOdd ? Math.cos(angle) : 1;
  let sum = 0;
  for (let power = freedom % 2; power <= freedom - 2 && term > 1e-30; power += 2) {
    sum += term;
    term *= (cosineSquared * (power + 1)) / (power + 2);
  }
  return isOdd ? (angle + Math.sin(angle) * sum) / (Math.PI / 2) : Math.sin(angle) * sum;
}

/** The mass within ±z: 2φ(z)·(z + z³/3 + z⁵/(3·5) + …). */
function normalMass(z: number): number {
  let sum = 0;
  for (let term = z, divisor = 3; term > 1e-17 * sum; divisor += 2) {
    sum += term;
    term *= (z * z) / divisor;
  }
  return Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2) * sum;
}
