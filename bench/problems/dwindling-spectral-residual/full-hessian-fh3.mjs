// f = (Σ xⱼ)² + Σ xⱼ·exp(xⱼ) − 2xⱼ − xⱼ². The Jacobian is dense.
import { formula, sum } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(n, 1, (x) => {
    const total = sum(x);
    return (j) => formula`2 * ${total} + (1 + ${x[j]}) * (exp(${x[j]}) - 2) = 0`;
  });
