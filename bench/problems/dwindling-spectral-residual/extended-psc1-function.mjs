// f = Σ (u² + v² + uv)² + sin²u + cos²v
import { formula } from "../../../src/index.js";
import { pairSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  pairSystem(n, [3, 0.1], (u, v) => {
    const a = formula`${u}^2 + ${v}^2 + ${u} * ${v}`;
    return [
      formula`2 * ${a} * (2 * ${u} + ${v}) + sin(2 * ${u}) = 0`,
      formula`2 * ${a} * (2 * ${v} + ${u}) - sin(2 * ${v}) = 0`,
    ];
  });
