// The least risky mix of four assets that earns a target return, and what each extra point of return costs.
// The figures are invented.
import { formula, model, solve, sum } from "tamis";

const assets = ["bonds", "property", "shares", "gold"];
export const returns = [0.03, 0.06, 0.09, 0.02];
export const covariance = [
  [0.0016, 0.0008, 0.0006, 0.0002],
  [0.0008, 0.0144, 0.009, 0.001],
  [0.0006, 0.009, 0.0324, -0.002],
  [0.0002, 0.001, -0.002, 0.0225],
];

const m = model("portfolio");
const share = m.variables("share", assets.length, { lower: 0, start: 1 / assets.length });
const target = m.parameter("target", 0);

const variance = sum(share, (a, i) => sum(share, (b, j) => formula`${covariance[i][j]} * ${a} * ${b}`));
const earned = sum(share, (a, i) => formula`${returns[i]} * ${a}`);
m.minimize(variance);
const budget = m.constraint("budget", formula`${sum(share)} = 1`);
const goal = m.constraint("goal", formula`${earned} >= ${target}`);

// The model is compiled once. Only the parameter changes along the frontier.
export const frontier = [0.04, 0.06, 0.08].map((wanted) => {
  target.value = wanted;
  const result = solve(m, { tolerance: 1e-9 });
  const shares = m.value(result, share);
  const mix = assets.map((asset, i) => `${asset} ${(100 * shares[i]).toFixed(0)}%`).join(", ");
  console.log(`return ${100 * wanted}%: risk ${(100 * Math.sqrt(result.objective)).toFixed(1)}% with ${mix}`);
  return { wanted, status: result.status, shares, duals: m.dual(result, [budget, goal]) };
});
