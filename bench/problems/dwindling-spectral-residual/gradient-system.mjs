// The systems of this folder are ∇f = 0 for functions of N. Andrei, An unconstrained optimization test functions
// collection, Adv. Model. Optim. 10 (2008), from his starting points.
import { model } from "../../../src/index.js";

/** `equations(x, m)` gives the function of j that makes the j-th equation. */
export function gradientSystem(n, start, equations) {
  const m = model();
  const x = m.variables("x", n, { start });
  m.constraints("slope", n, equations(x, m));
  return m;
}

/** For a sum of one function over the pairs (u, v) of x. `slopes(u, v)` gives the equations of one pair. */
export function pairSystem(n, start, slopes) {
  return gradientSystem(
    n,
    (j) => start[j % 2],
    (x) => (j) => slopes(x[j - (j % 2)], x[j - (j % 2) + 1])[j % 2],
  );
}
