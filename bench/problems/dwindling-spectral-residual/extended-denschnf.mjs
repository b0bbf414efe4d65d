// f = Σ (2(u + v)² + (u − v)² − 8)² + (5u² + (v − 3)² − 9)²
import { formula } from "../../../src/index.js";
import { pairSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  pairSystem(n, [2, 0], (u, v) => {
    const a = formula`2 * (${u} + ${v})^2 + (${u} - ${v})^2 - 8`;
    const b = formula`5 * ${u}^2 + (${v} - 3)^2 - 9`;
    return [
      formula`2 * ${a} * (6 * ${u} + 2 * ${v}) + 20 * ${b} * ${u} = 0`,
      formula`2 * ${a} * (2 * ${u} + 6 * ${v}) + 4 * ${b} * (${v} - 3) = 0`,
    ];
  });
