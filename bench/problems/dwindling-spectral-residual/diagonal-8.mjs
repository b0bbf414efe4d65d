// f = Σ xⱼ·exp(xⱼ) − 2xⱼ − xⱼ²
import { formula } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) => gradientSystem(n, 1, (x) => (j) => formula`(1 + ${x[j]}) * (exp(${x[j]}) - 2) = 0`);
