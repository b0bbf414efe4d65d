// f = Σ (xⱼ − 1)² over j < n, plus (Σ xⱼ² − 0.25)². The Jacobian is dense.
import { formula, sum } from "../../../src/index.js";
import { gradientSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  gradientSystem(
    n,
    (j) => j + 1,
    (x) => {
      const squares = sum(x, (entry) => formula`${entry}^2`);
      return (j) => formula`${j < n - 1 ? 2 : 0} * (${x[j]} - 1) + 4 * ${x[j]} * (${squares} - 0.25) = 0`;
    },
  );
