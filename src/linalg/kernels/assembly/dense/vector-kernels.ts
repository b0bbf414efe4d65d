// Each kernel takes what it can in SIMD lanes and leaves the rest to a plain loop. Without SIMD that loop does it all.
import { addressOf, type Doubles, from } from "../arrays";

/** Past this length the host's wider registers repay the cost of calling it to copy or clear. */
const LONG_VECTOR = 48;
/** Explained at `termMagnitude` in ../../../dense/dense-ldl.ts, which finds zero pivots in the same way. */
const NOISE_ALLOWANCE: f64 = 1e-8;

export function loadPair(array: Doubles, index: i32): v128 {
  return v128.load(addressOf(array, index));
}

export function storePair(array: Doubles, index: i32, pair: v128): void {
  v128.store(addressOf(array, index), pair);
}

export function clear(target: Doubles, length: i32): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    if (length > LONG_VECTOR) {
      memory.fill(addressOf(target, 0), 0, (length as usize) << 3);
      return;
    }
    for (; i + 1 < length; i += 2) storePair(target, i, f64x2.splat(0));
  }
  for (; i < length; i++) target[i] = 0;
}

/** The ranges may overlap if the target comes first. */
export function copy(target: Doubles, source: Doubles, length: i32): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    if (length > LONG_VECTOR) {
      memory.copy(addressOf(target, 0), addressOf(source, 0), (length as usize) << 3);
      return;
    }
    for (; i + 1 < length; i += 2) storePair(target, i, loadPair(source, i));
  }
  for (; i < length; i++) target[i] = source[i];
}

export function largestMagnitude(source: Doubles, length: i32): f64 {
  let i = 0;
  let largest: f64 = 0;
  if (ASC_FEATURE_SIMD) {
    let lanes = f64x2.splat(0);
    for (; i + 1 < length; i += 2) lanes = f64x2.pmax(lanes, f64x2.abs(loadPair(source, i)));
    largest = larger(f64x2.extract_lane(lanes, 0), f64x2.extract_lane(lanes, 1));
  }
  for (; i < length; i++) largest = larger(largest, abs(source[i]));
  return largest;
}

/** Cheaper than `max`, which must order signed zeros and NaN. */
export function larger(a: f64, b: f64): f64 {
  if (ASC_FEATURE_SIMD) return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
  return a < b ? b : a;
}

export function smaller(a: f64, b: f64): f64 {
  return -larger(-a, -b);
}

/** Reads from the end, so that a back substitution is one descending stream through memory. */
export function dot(a: Doubles, b: Doubles, length: i32): f64 {
  let i = length;
  let sum: f64 = 0;
  if (ASC_FEATURE_SIMD) {
    let low = f64x2.splat(0);
    let high = low;
    for (; i > 4; i -= 4) {
      high = f64x2.add(high, f64x2.mul(loadPair(a, i - 2), loadPair(b, i - 2)));
      low = f64x2.add(low, f64x2.mul(loadPair(a, i - 4), loadPair(b, i - 4)));
    }
    low = f64x2.add(low, high);
    sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  }
  while (i-- > 0) sum += a[i] * b[i];
  return sum;
}

export function add(target: Doubles, source: Doubles, length: i32): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (; i + 1 < length; i += 2) storePair(target, i, f64x2.add(loadPair(target, i), loadPair(source, i)));
  }
  for (; i < length; i++) target[i] += source[i];
}

/** target −= factor·source. */
export function subtractScaled(target: Doubles, factor: f64, source: Doubles, length: i32): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const factors = f64x2.splat(factor);
    for (; i + 1 < length; i += 2) {
      storePair(target, i, f64x2.sub(loadPair(target, i), f64x2.mul(factors, loadPair(source, i))));
    }
  }
  for (; i < length; i++) target[i] -= factor * source[i];
}

/** target = source − Σₜ weights[t·stride]·(column t), for `count` columns that lie `stride` apart. */
export function subtractColumns(
  target: Doubles,
  source: Doubles,
  length: i32,
  columns: Doubles,
  weights: Doubles,
  stride: i32,
  count: i32,
): void {
  const end = count * stride;
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (; i + 7 < length; i += 8) {
      let a = loadPair(source, i);
      let b = loadPair(source, i + 2);
      let c = loadPair(source, i + 4);
      let d = loadPair(source, i + 6);
      for (let t = 0; t < end; t += stride) {
        const weight = v128.load64_splat(addressOf(weights, t));
        const column = addressOf(columns, i + t);
        a = f64x2.sub(a, f64x2.mul(weight, v128.load(column)));
        b = f64x2.sub(b, f64x2.mul(weight, v128.load(column, 16)));
        c = f64x2.sub(c, f64x2.mul(weight, v128.load(column, 32)));
        d = f64x2.sub(d, f64x2.mul(weight, v128.load(column, 48)));
      }
      storePair(target, i, a);
      storePair(target, i + 2, b);
      storePair(target, i + 4, c);
      storePair(target, i + 6, d);
    }
    for (; i + 1 < length; i += 2) {
      let pair = loadPair(source, i);
      for (let t = 0; t < end; t += stride) {
        pair = f64x2.sub(pair, f64x2.mul(v128.load64_splat(addressOf(weights, t)), loadPair(columns, i + t)));
      }
      storePair(target, i, pair);
    }
  }
  for (; i < length; i++) {
    const row = from(columns, i);
    let value = source[i];
    for (let t = 0; t < end; t += stride) value -= weights[t] * row[t];
    target[i] = value;
  }
}

/**
 * multipliers = ownFactor·own + otherFactor·other: a column of L from the one or two columns of its pivot.
 * For each multiplier l and entry w of `own`, `magnitude` gains |l|·max(|w|, inherited) + min(|l|, allowance).
 */
export function formMultipliers(
  multipliers: Doubles,
  own: Doubles,
  ownFactor: f64,
  other: Doubles,
  otherFactor: f64,
  magnitude: Doubles,
  inherited: f64,
  length: i32,
): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const ownFactors = f64x2.splat(ownFactor);
    const otherFactors = f64x2.splat(otherFactor);
    for (; i + 1 < length; i += 2) {
      const entries = loadPair(own, i);
      const pair = f64x2.add(f64x2.mul(ownFactors, entries), f64x2.mul(otherFactors, loadPair(other, i)));
      storePair(multipliers, i, pair);
      const sizes = f64x2.abs(pair);
      const terms = f64x2.mul(sizes, f64x2.pmax(f64x2.splat(inherited), f64x2.abs(entries)));
      const gains = f64x2.add(terms, f64x2.pmin(f64x2.splat(NOISE_ALLOWANCE), sizes));
      storePair(magnitude, i, f64x2.add(loadPair(magnitude, i), gains));
    }
  }
  for (; i < length; i++) {
    const multiplier = ownFactor * own[i] + otherFactor * other[i];
    multipliers[i] = multiplier;
    magnitude[i] += abs(multiplier) * larger(inherited, abs(own[i])) + smaller(NOISE_ALLOWANCE, abs(multiplier));
  }
}
