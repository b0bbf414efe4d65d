// A diagonal quadratic on the unit sphere: J. Ch. Gilbert, INRIA report RR-2127 (1993). CUTEst adds the bound x₁ ≥ 0,
// which is inactive at the solution and which a method for equalities cannot take.
import { formula, model, sum } from "../../../src/index.js";

export default ({ n = 10 }) => {
  const m = model("gilbert");
  const x = m.variables("x", n, { start: (j) => (j % 2 === 0 ? 10 : -10) });
  m.minimize(sum(n, (j) => formula`(${(n - j) / n} * ${x[j]} - 1)^2 / 2`));
  m.constraint("sphere", formula`${sum(n, (j) => formula`${x[j]}^2`)} / 2 = 0.5`);
  return m;
};
