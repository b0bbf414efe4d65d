/** The positions in a vector of a block w = (w̄, wₙ) that must lie in Q = {‖w̄‖ ≤ wₙ}. The axis, wₙ, is last. */
export type Cone = Int32Array;

export function axisOf(cone: Cone): number {
  return cone[cone.length - 1];
}

/** āᵀb̄: the product of two blocks without their axes. */
export function radialDot(a: Float64Array, b: Float64Array, cone: Cone): number {
  let sum = 0;
  for (let k = 0; k < cone.length - 1; k++) sum += a[cone[k]] * b[cone[k]];
  return sum;
}

/** ‖w̄‖. */
export function radius(w: Float64Array, cone: Cone): number {
  return Math.sqrt(radialDot(w, w, cone));
}

/** wₙ − ‖w̄‖, which is negative outside the cone. */
export function coneMargin(w: Float64Array, cone: Cone): number {
  return w[axisOf(cone)] - radius(w, cone);
}

/** Moves each block of `w` to the nearest point of its cone. Goldberg and Leyffer (2014), eq. (4). */
export function projectOntoCones(w: Float64Array, cones: readonly Cone[] = []): Float64Array {
  for (const cone of cones) {
    const length = radius(w, cone);
    const axis = axisOf(cone);
    if (length <= w[axis]) continue;
    const height = Math.max(0, (length + w[axis]) / 2);
    const shrink = height > 0 ? height / length : 0;
    for (let k = 0; k < cone.length - 1; k++) w[cone[k]] *= shrink;
    w[axis] = height;
  }
  return w;
}

/** 1 at each position that belongs to a cone. */
export function coneMask(length: number, cones: readonly Cone[] = []): Uint8Array {
  const mask = new Uint8Array(length);
  for (const cone of cones) for (const position of cone) mask[position] = 1;
  return mask;
}
