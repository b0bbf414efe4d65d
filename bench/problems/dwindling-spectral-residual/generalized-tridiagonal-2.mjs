// f = Σ ((5 − 3xⱼ − xⱼ²)xⱼ − xⱼ₋₁ − 3xⱼ₊₁ + 1)², with zeros beyond the ends
import { formula } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(n, -1, (x) => {
    const r = x.map((u, j) => formula`(5 - 3 * ${u} - ${u}^2) * ${u} - ${x[j - 1] ?? 0} - 3 * ${x[j + 1] ?? 0} + 1`);
    return (j) =>
      formula`2 * ${r[j]} * (5 - 6 * ${x[j]} - 3 * ${x[j]}^2) - 2 * ${r[j + 1] ?? 0} - 6 * ${r[j - 1] ?? 0} = 0`;
  });
