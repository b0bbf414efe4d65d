// f = Σ xⱼ² + (xⱼ₊₁ + xⱼ²)²
import { formula } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(n, 1, (x) => {
    const r = x.slice(1).map((next, j) => formula`${next} + ${x[j]}^2`);
    return (j) => formula`${j < n - 1 ? 2 : 0} * ${x[j]} + 4 * ${x[j]} * ${r[j] ?? 0} + 2 * ${r[j - 1] ?? 0} = 0`;
  });
