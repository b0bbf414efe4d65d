/** out[k] = source[indices[k]]. */
export function gather(
  source: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let k = 0; k < indices.length; k++) out[k] = source[indices[k]];
  return out;
}

/** out[indices[k]] = source[k]. The other entries of `out` stay. */
export function scatter(source: Float64Array, indices: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = source[k];
  return out;
}

/** The indices below `count` that pass the test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let size = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[size++] = index;
  return indices.subarray(0, size);
}
