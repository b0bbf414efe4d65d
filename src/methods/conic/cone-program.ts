import { axisOf, type Cone, coneMargin, projectOntoCones } from "../../linalg/cone.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { combine, normInfinity, project } from "../../linalg/vector.js";

/** Problem (1) without its linear term. A variable is in one cone, or else has bounds, which may be infinite. */
export interface ConeProgram {
  /** G. */
  readonly hessian: SymmetricMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cones: readonly Cone[];
}

/** P(z + t·p), eq. (4). */
export function pathPoint({ lower, upper, cones }: ConeProgram, z: Float64Array, t = 0, p = z): Float64Array {
  const moved = combine(z, t, p);
  return projectOntoCones(project(moved, lower, upper, moved), cones);
}

/** The state of a variable in the working sets (8): in W₀ or on a bound, in W₊, or in neither. */
export const State = { Free: 0, Held: 1, Face: 2 } as const;

export function workingSet({ lower, upper, cones }: ConeProgram, z: Float64Array, width: number): Float64Array {
  // Departure: an absolute ε would swallow a small solution, and be lost in the rounding of a large one.
  const near = width * Math.min(1, normInfinity(z));
  const states = z.map((value, j) => (Math.min(value - lower[j], upper[j] - value) <= near ? State.Held : State.Free));
  for (const cone of cones) {
    const height = z[axisOf(cone)];
    const state = height <= near ? State.Held : coneMargin(z, cone) <= width * height ? State.Face : State.Free;
    for (const j of cone) states[j] = state;
  }
  return states;
}
