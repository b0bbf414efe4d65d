// f = Σ 100(xⱼ₊₁ − xⱼ + 1 − xⱼ²)²
import { formula } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(n, 0, (x) => {
    const r = x.slice(1).map((next, j) => formula`${next} - ${x[j]} + 1 - ${x[j]}^2`);
    return (j) => formula`200 * (${r[j - 1] ?? 0} - ${r[j] ?? 0} * (1 + 2 * ${x[j]})) = 0`;
  });
