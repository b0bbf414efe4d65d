import { Random } from "../../src/support/random.js";

const SINGULAR = [
  [1, 0, -1, 0],
  [0, 1, 0, -1],
  [-1, 0, 1, 0],
  [0, -1, 0, 2],
];
const small = (linear, x, objective) => ({ problem: { quadratic: SINGULAR, linear, cones: [1, 3] }, x, objective });

/** Appendix A and Example 2 of Goldberg and Leyffer (2014), with their true solutions. */
export const PAPER_EXAMPLES = {
  "SOCP-1": small([0, 0, -1, -1], [1.2695308, 0.856727, 1.2695308, 1.5315645], -1.4005476493),
  "SOCP-2": small([0, 0, 0, -1], [0, 1, 0, 1], -0.5),
  "SOCP-3": small([1, 1, 0, -2], [0, 0, 0, 1], -1),
  "SOCP-4": small([0, 0, 1, 0], [0, 0.1578682, -0.381966, 0.4133042], -0.1909830056),
  "Example 2": {
    problem: {
      quadratic: [
        [1, 0, 0, -1],
        [0, 2, -1, 0],
        [0, -1, 1, 0],
        [-1, 0, 0, 2],
      ],
      linear: [1, 1, -1, -1],
      cones: [1, 3],
      start: [1, 3, 4, 5],
    },
    x: [0, -0.1680589, 0.5982241, 0.6213822],
    objective: -0.6938326408,
  },
};

/**
 * A problem of the paper's section 4: a diagonal matrix of eigenvalues, turned by random plane rotations until it has
 * the density. The paper does not give the number of bounds, so a tenth of the variables have one.
 */
export function randomFamily({ size, coneCount, density, largestEigenvalue, seed }) {
  const random = new Random(seed);
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  for (let i = 0; i < size; i++) rows[i][i] = random.uniform(0.5, largestEigenvalue);
  for (let entries = size; entries < density * size * size; ) {
    const [i, j, angle] = [random.integer(size), random.integer(size), random.uniform(0, 2 * Math.PI)];
    if (i === j) continue;
    const [a, b, cosine, sine] = [rows[i], rows[j], Math.cos(angle), Math.sin(angle)];
    if (a[j] === 0) entries += 2;
    for (let k = 0; k < size; k++) {
      if (k !== i && k !== j && (a[k] === 0) !== (b[k] === 0)) entries += 2;
      const turned = cosine * a[k] + sine * b[k];
      b[k] = cosine * b[k] - sine * a[k];
      a[k] = turned;
    }
    for (const row of [a, b]) [row[i], row[j]] = [cosine * row[i] + sine * row[j], cosine * row[j] - sine * row[i]];
    for (let k = 0; k < size; k++) {
      if (a[k] === 0 && b[k] === 0) continue;
      rows[k][i] = a[k];
      rows[k][j] = b[k];
    }
  }
  const sixDigits = (value) => {
    const unit = 10 ** (5 - Math.floor(Math.log10(Math.abs(value))));
    return Math.trunc(value * unit) / unit || 0;
  };
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) rows[i][j] = rows[j][i] = sixDigits(rows[i][j]);

  const bounds = Math.floor(size / 10);
  const cones = new Array(bounds).fill(1);
  let left = size - bounds;
  for (let after = coneCount - 1; after > 0; after--) {
    cones.push(Math.min(2 + random.integer(Math.floor((size - bounds) / coneCount)), left - 2 * after));
    left -= cones.at(-1);
  }
  const linear = Array.from({ length: size }, () => sixDigits(random.uniform(-0.5, 0.5)));
  return { quadratic: rows, linear, cones: [...cones, left] };
}

const times = (rows, x) => rows.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));

/**
 * A problem made around a chosen solution and its duals, so that the optimal objective is known. G has this rank.
 * With `fate`, it is then made infeasible or unbounded.
 */
export function plantedProblem({ seed, blocks, rank, equalities, fate = "optimal" }) {
  const random = new Random(seed);
  const normals = (length) => Array.from({ length }, () => random.normal());
  const [cones, x, duals, inside] = [[], [], [], []];
  for (let block = 0; block < blocks; block++) {
    const radial = normals(random.integer(5));
    const length = Math.hypot(...radial);
    const kind = random.integer(radial.length > 0 ? 4 : 2);
    const [interior, zero] = [[...radial, length + random.uniform(0.1, 1)], [...radial, 0].fill(0)];
    const weight = random.uniform(0.1, 2);
    cones.push(radial.length + 1);
    inside.push(...interior);
    x.push(...([interior, zero][kind] ?? [...radial, length]));
    duals.push(...([zero, interior][kind] ?? [...radial.map((entry) => -weight * entry), weight * length]));
  }
  const size = x.length;
  const dot = (a, b) => times([a], b)[0];
  /** The vector, changed along `inside` to have this product with it. */
  const withProduct = (vector, product) => {
    const shift = (product - dot(vector, inside)) / dot(inside, inside);
    return vector.map((entry, j) => entry + shift * inside[j]);
  };
  const randomRow = () => (fate === "unbounded" ? withProduct(normals(size), 0) : normals(size));
  const factors = Array.from({ length: rank }, randomRow);
  const quadratic = x.map((_, i) => x.map((_, j) => factors.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const matrix = Array.from({ length: equalities }, randomRow);
  const [y, product, values] = [normals(equalities), times(quadratic, x), times(matrix, x)];
  let linear = x.map((_, j) => duals[j] - product[j] + matrix.reduce((sum, row, i) => sum + y[i] * row[j], 0));
  if (fate === "unbounded") linear = withProduct(linear, -1);
  if (fate === "infeasible") {
    // With the first row, this one says that a vector inside the cones has a negative product with x.
    matrix.push(inside.map((entry, j) => entry + (matrix[0]?.[j] ?? 0)));
    values.push((values[0] ?? 0) - 1);
  }
  return {
    problem: { quadratic, linear, cones, equalities: { matrix, values } },
    objective: dot(linear, x) + dot(x, product) / 2,
  };
}

/** ‖z − P(z − ∇q)‖∞, written out without the solver's parts. */
export function projectedGradient({ quadratic, linear, cones }, x) {
  const moved = x.map((value, i) => value - linear[i] - quadratic[i].reduce((sum, entry, j) => sum + entry * x[j], 0));
  const projected = cones.flatMap((size) => {
    const block = moved.splice(0, size);
    const [height, length] = [block.pop(), Math.hypot(...block)];
    const top = Math.max(0, (length + height) / 2);
    return length <= height ? [...block, height] : [...block.map((entry) => (entry * top) / length), top];
  });
  return Math.max(...x.map((value, j) => Math.abs(value - projected[j])));
}
