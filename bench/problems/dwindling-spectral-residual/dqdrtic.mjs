// f = Σ xⱼ² + 100xⱼ₊₁² + 100xⱼ₊₂²
import { formula } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(n, 3, (x) => (j) => {
    const weight = (j < n - 2 ? 1 : 0) + (j > 0 && j < n - 1 ? 100 : 0) + (j > 1 ? 100 : 0);
    return formula`${2 * weight} * ${x[j]} = 0`;
  });
