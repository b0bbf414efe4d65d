// From Moré, Garbow and Hillstrom (1981) and Hock and Schittkowski (1981), with their starts and optimal values.
import type { Dataset } from "./nist.js";

type Scalar = (x: number[]) => number;

export interface SmallProblem {
  readonly name: string;
  readonly objective: Scalar;
  readonly start: number[];
  readonly optimum: number;
  readonly lower?: number[];
  readonly upper?: number[];
  /** Each is at most 0. */
  readonly inequalities?: Scalar[];
  /** Each is 0. */
  readonly equalities?: Scalar[];
  /** If it is a fit. The objective is then the sum of squares. */
  readonly dataset?: Dataset;
}

const wood: Scalar = ([a, b, c, d]) =>
  100 * (b - a * a) ** 2 +
  (1 - a) ** 2 +
  90 * (d - c * c) ** 2 +
  (1 - c) ** 2 +
  10 * (b + d - 2) ** 2 +
  0.1 * (b - d) ** 2;

export const SMALL_PROBLEMS: readonly SmallProblem[] = [
  { name: "Rosenbrock", objective: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2, start: [-1.2, 1], optimum: 0 },
  {
    name: "Beale",
    objective: ([x, y]) => (1.5 - x * (1 - y)) ** 2 + (2.25 - x * (1 - y ** 2)) ** 2 + (2.625 - x * (1 - y ** 3)) ** 2,
    start: [1, 1],
    optimum: 0,
  },
  { name: "Wood", objective: wood, start: [-3, -1, -3, -1], optimum: 0 },
  {
    name: "Powell singular",
    objective: ([a, b, c, d]) => (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4,
    start: [3, -1, 0, 1],
    optimum: 0,
  },
  {
    name: "Brown badly scaled",
    objective: ([x, y]) => (x - 1e6) ** 2 + (y - 2e-6) ** 2 + (x * y - 2) ** 2,
    start: [1, 1],
    optimum: 0,
  },
  {
    name: "Extended Rosenbrock",
    objective: (x) =>
      x.reduce((sum, value, i) => (i % 2 ? sum : sum + 100 * (x[i + 1] - value ** 2) ** 2 + (1 - value) ** 2), 0),
    start: Array.from({ length: 10 }, (_, i) => (i % 2 ? 1 : -1.2)),
    optimum: 0,
  },
  { name: "HS4", objective: ([x, y]) => (x + 1) ** 3 / 3 + y, start: [1.125, 0.125], lower: [1, 0], optimum: 8 / 3 },
  {
    name: "HS5",
    objective: ([x, y]) => Math.sin(x + y) + (x - y) ** 2 - 1.5 * x + 2.5 * y + 1,
    start: [0, 0],
    lower: [-1.5, -3],
    upper: [4, 3],
    optimum: -Math.sqrt(3) / 2 - Math.PI / 3,
  },
  {
    name: "HS38",
    objective: wood,
    start: [-3, -1, -3, -1],
    lower: [-10, -10, -10, -10],
    upper: [10, 10, 10, 10],
    optimum: 0,
  },
  {
    name: "HS6",
    objective: ([x]) => (1 - x) ** 2,
    equalities: [([x, y]) => 10 * (y - x * x)],
    start: [-1.2, 1],
    optimum: 0,
  },
  {
    name: "HS7",
    objective: ([x, y]) => Math.log(1 + x * x) - y,
    equalities: [([x, y]) => (1 + x * x) ** 2 + y * y - 4],
    start: [2, 2],
    optimum: -Math.sqrt(3),
  },
  {
    name: "HS35",
    objective: ([a, b, c]) => 9 - 8 * a - 6 * b - 4 * c + 2 * a * a + 2 * b * b + c * c + 2 * a * b + 2 * a * c,
    inequalities: [([a, b, c]) => a + b + 2 * c - 3],
    start: [0.5, 0.5, 0.5],
    lower: [0, 0, 0],
    optimum: 1 / 9,
  },
  {
    name: "HS39",
    objective: ([a]) => -a,
    equalities: [([a, b, c]) => b - a ** 3 - c * c, ([a, b, , d]) => a * a - b - d * d],
    start: [2, 2, 2, 2],
    optimum: -1,
  },
  {
    name: "HS43",
    objective: ([a, b, c, d]) => a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d,
    inequalities: [
      ([a, b, c, d]) => a * a + b * b + c * c + d * d + a - b + c - d - 8,
      ([a, b, c, d]) => a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
      ([a, b, c, d]) => 2 * a * a + b * b + c * c + 2 * a - b - d - 5,
    ],
    start: [0, 0, 0, 0],
    optimum: -44,
  },
  {
    name: "HS71",
    objective: ([a, b, c, d]) => a * d * (a + b + c) + c,
    inequalities: [([a, b, c, d]) => 25 - a * b * c * d],
    equalities: [([a, b, c, d]) => a * a + b * b + c * c + d * d - 40],
    start: [1, 5, 5, 1],
    lower: [1, 1, 1, 1],
    upper: [5, 5, 5, 5],
    optimum: 17.0140173,
  },
];

/** A dataset from its first start, which is the far one. */
export function asProblem(dataset: Dataset): SmallProblem {
  const { name, model, data, starts, sumOfSquares } = dataset;
  const objective: Scalar = (parameters) => {
    let sum = 0;
    for (let i = 0; i < data.y.length; i++) sum += (model(data.x[i], parameters) - data.y[i]) ** 2;
    return sum;
  };
  return { name, objective, start: starts[0], optimum: sumOfSquares, dataset };
}
