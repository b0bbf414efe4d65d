import { clamp, dot } from "../../linalg/vector.js";
import type { Iterate } from "./iterate.js";
import { Direction, type Subspace } from "./subspace.js";

const MOST_ROUNDS = 100;

/**
 * Guesses the active set of a program without rows by alternating projected searches along the gradient and along a
 * subspace direction, after Moré and Toraldo, SIAM J. Optim. 1 (1991). Unlike interior steps, these keep their length
 * when negative curvature sends thousands of variables to their bounds.
 */
export function guessByProjection(iterate: Iterate, subspace: Subspace): void {
  const { x, gradient, program } = iterate;
  const { lower, upper, hessianColumnNorm } = program;
  const direction = new Direction(x.length);
  const search = new ProjectedSearch(iterate);
  for (let j = 0; j < x.length; j++) x[j] = clamp(x[j], lower[j], upper[j]);
  iterate.measureGradient();
  for (let round = 0, changes = Infinity; round < MOST_ROUNDS && changes > 2; round++) {
    for (let sweep = 0; sweep < 5; sweep++) {
      for (let j = 0; j < x.length; j++) direction.vector[j] = -gradient[j] / (hessianColumnNorm[j] || 1);
      search.follow(direction.vector);
    }
    changes = holdPressedBounds(iterate);
    subspace.factor();
    if (subspace.newtonDirection(direction) || subspace.descentDirection(direction) !== "none") {
      search.follow(direction.vector);
    }
    changes += holdPressedBounds(iterate);
  }
}

/** Holds exactly the bounds that the gradient presses x against. Returns the number of changes. */
function holdPressedBounds({ x, held, gradient, program }: Iterate): number {
  let changes = 0;
  for (let j = 0; j < x.length; j++) {
    const side =
      x[j] === program.lower[j] && gradient[j] >= 0 ? -1 : x[j] === program.upper[j] && gradient[j] <= 0 ? 1 : 0;
    if (side !== held[j]) changes++;
    held[j] = side;
  }
  return changes;
}

class ProjectedSearch {
  private readonly step: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly iterate: Iterate) {
    this.step = new Float64Array(iterate.x.length);
    this.product = new Float64Array(iterate.x.length);
  }

  /** Moves to the projection of x + α·direction for a power of two α that beats its neighbours, if any leads down. */
  follow(direction: Float64Array): void {
    const { x, program } = this.iterate;
    let length = 1;
    let change = this.changeAt(length, direction);
    const factor = change < 0 && this.changeAt(2, direction) < change ? 2 : 0.5;
    for (let trial = 0; trial < 40; trial++) {
      const next = this.changeAt(factor * length, direction);
      if (change < 0 && !(next < change)) break;
      length *= factor;
      change = next;
    }
    if (!(change < 0)) return;
    for (let j = 0; j < x.length; j++) x[j] = clamp(x[j] + length * direction[j], program.lower[j], program.upper[j]);
    this.iterate.measureGradient();
  }

  private changeAt(length: number, direction: Float64Array): number {
    const { x, gradient, program } = this.iterate;
    const { step } = this;
    for (let j = 0; j < x.length; j++) {
      step[j] = clamp(length * direction[j], program.lower[j] - x[j], program.upper[j] - x[j]);
    }
    return dot(gradient, step) + 0.5 * program.curvature(step, this.product);
  }
}
