// f = Σ 4(xⱼ² − x₁)² + (xⱼ − 1)²
import { formula, sum } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(n, 4, (x) => {
    const r = x.map((u) => formula`${u}^2 - ${x[0]}`);
    return (j) => formula`16 * ${r[j]} * ${x[j]} + 2 * (${x[j]} - 1) - 8 * ${j === 0 ? sum(r) : 0} = 0`;
  });
