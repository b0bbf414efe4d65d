// f = Σ (1.5 − u(1 − v))² + (2.25 − u(1 − v²))² + (2.625 − u(1 − v³))²
import { formula } from "../../../src/index.js";
import { pairSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  pairSystem(n, [1, 0.8], (u, v) => {
    const a = formula`1.5 - ${u} * (1 - ${v})`;
    const b = formula`2.25 - ${u} * (1 - ${v}^2)`;
    const c = formula`2.625 - ${u} * (1 - ${v}^3)`;
    return [
      formula`2 * (${a} * (${v} - 1) + ${b} * (${v}^2 - 1) + ${c} * (${v}^3 - 1)) = 0`,
      formula`2 * ${u} * (${a} + 2 * ${b} * ${v} + 3 * ${c} * ${v}^2) = 0`,
    ];
  });
