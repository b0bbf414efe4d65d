import { addressOf, type Doubles, from } from "../arrays";
import { subtractColumns } from "./vector-kernels";

/** Rows of the left factor worked on at a time, so that their packed copy stays in the second-level cache. */
const ROW_BLOCK = 512;

/**
 * C −= A·Bᵀ on the lower triangle of C, which has order `size`; A and B have `depth` columns.
 * All are column-major with one stride. `scratch` holds 2·(size + 3)·depth doubles.
 * Whole 4×4 tiles are written, so entries just above the diagonal are spoiled, and zero is subtracted from
 * the three rows and columns past the end.
 */
export function updateLower(
  c: Doubles,
  a: Doubles,
  b: Doubles,
  size: i32,
  depth: i32,
  stride: i32,
  scratch: Doubles,
): void {
  if (size < 8 || depth < 3) {
    for (let j = 0; j < size; j++) {
      const column = from(c, j * stride + j);
      subtractColumns(column, column, size - j, from(a, j), from(b, j), stride, depth);
    }
    return;
  }
  const packedA = scratch;
  const packedB = from(scratch, ((size + 3) & ~3) * depth);
  pack(packedA, a, size, depth, stride);
  pack(packedB, b, size, depth, stride);
  for (let top = 0; top < size; top += ROW_BLOCK) {
    const bottom = min(size, top + ROW_BLOCK);
    for (let j = 0; j < bottom; j += 4) {
      const i = max(top, j);
      const strip = from(c, j * stride + i);
      if (ASC_FEATURE_SIMD) {
        updateStrip(strip, from(packedA, i * depth), from(packedB, j * depth), bottom - i, depth, stride);
      } else {
        updateStripPlainly(strip, from(packedA, i * depth), from(packedB, j * depth), bottom - i, depth, stride);
      }
    }
  }
}

/** Lays out each group of four rows contiguously, column after column, padding the last with zeros. */
function pack(packed: Doubles, source: Doubles, size: i32, depth: i32, stride: i32): void {
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    for (let target = addressOf(packed, 0); i + 3 < size; i += 4) {
      let column = addressOf(source, i);
      for (const end = target + 32 * depth; target !== end; target += 32, column += 8 * stride) {
        v128.store(target, v128.load(column));
        v128.store(target, v128.load(column, 16), 16);
      }
    }
  }
  for (; (i & ~3) < size; i++) {
    const row = from(packed, (i & ~3) * depth + (i & 3));
    for (let t = 0; t < depth; t++) row[4 * t] = i < size ? source[t * stride + i] : 0;
  }
}

/** Four columns of C, a tile at a time. A tile's eight accumulators and its operands fit in sixteen registers. */
function updateStrip(c: Doubles, a: Doubles, b: Doubles, rows: i32, depth: i32, stride: i32): void {
  const rightEnd = addressOf(b, 4 * depth);
  let left = addressOf(a, 0);
  for (let i = 0; i < rows; i += 4) {
    let upper0 = f64x2.splat(0);
    let upper1 = upper0;
    let upper2 = upper0;
    let upper3 = upper0;
    let lower0 = upper0;
    let lower1 = upper0;
    let lower2 = upper0;
    let lower3 = upper0;
    let right = addressOf(b, 0);
    do {
      const upper = v128.load(left);
      const lower = v128.load(left, 16);
      let weight = v128.load64_splat(right);
      upper0 = f64x2.add(upper0, f64x2.mul(upper, weight));
      lower0 = f64x2.add(lower0, f64x2.mul(lower, weight));
      weight = v128.load64_splat(right, 8);
      upper1 = f64x2.add(upper1, f64x2.mul(upper, weight));
      lower1 = f64x2.add(lower1, f64x2.mul(lower, weight));
      weight = v128.load64_splat(right, 16);
      upper2 = f64x2.add(upper2, f64x2.mul(upper, weight));
      lower2 = f64x2.add(lower2, f64x2.mul(lower, weight));
      weight = v128.load64_splat(right, 24);
      upper3 = f64x2.add(upper3, f64x2.mul(upper, weight));
      lower3 = f64x2.add(lower3, f64x2.mul(lower, weight));
      left += 32;
      right += 32;
    } while (right !== rightEnd);
    subtractFour(addressOf(c, i), upper0, lower0);
    subtractFour(addressOf(c, i + stride), upper1, lower1);
    subtractFour(addressOf(c, i + 2 * stride), upper2, lower2);
    subtractFour(addressOf(c, i + 3 * stride), upper3, lower3);
  }
}

function subtractFour(address: usize, upper: v128, lower: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), upper));
  v128.store(address, f64x2.sub(v128.load(address, 16), lower), 16);
}

/** The twin of `updateStrip` for the JavaScript build. */
function updateStripPlainly(c: Doubles, a: Doubles, b: Doubles, rows: i32, depth: i32, stride: i32): void {
  for (let i = 0; i < rows; i++) {
    const row = from(a, (i & ~3) * depth + (i & 3));
    let sum0: f64 = 0;
    let sum1: f64 = 0;
    let sum2: f64 = 0;
    let sum3: f64 = 0;
    for (let t = 0; t < 4 * depth; t += 4) {
      const entry = row[t];
      sum0 += entry * b[t];
      sum1 += entry * b[t + 1];
      sum2 += entry * b[t + 2];
      sum3 += entry * b[t + 3];
    }
    c[i] -= sum0;
    c[i + stride] -= sum1;
    c[i + 2 * stride] -= sum2;
    c[i + 3 * stride] -= sum3;
  }
}
