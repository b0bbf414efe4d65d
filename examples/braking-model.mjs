// Optimal control with 50,000 variables: stop a body that has cubic drag, v' = −v³ + u, from v = 1, at the least
// cost ∫ (v² + u²) dt over ten seconds. The trapezoidal rule discretizes both.
//
// This module only builds the model, so `tamis solve examples/braking-model.mjs` can take it.
import { formula, model, sum } from "tamis";

const points = 25_000;
const step = 10 / (points - 1);

const m = model("braking");
export const speed = m.variables("speed", points, { start: 1 });
export const thrust = m.variables("thrust", points, { lower: -1, upper: 1 });

const acceleration = speed.map((v, t) => formula`${thrust[t]} - ${v}^3`);
export const initial = m.constraint("initial", formula`${speed[0]} = 1`);
m.constraints(
  "motion",
  points - 1,
  (t) => formula`${speed[t + 1]} = ${speed[t]} + ${step} / 2 * (${acceleration[t]} + ${acceleration[t + 1]})`,
);
m.minimize(
  sum(points, (t) => formula`${t === 0 || t === points - 1 ? step / 2 : step} * (${speed[t]}^2 + ${thrust[t]}^2)`),
);

export default m;
