// f = Σ (j·xⱼ)²
import { formula } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) => gradientSystem(n, 1, (x) => (j) => formula`${2 * (j + 1) ** 2} * ${x[j]} = 0`);
