// Solves the optimal-control model with 50,000 variables in braking-model.mjs.
import { solve } from "tamis";

const startTime = performance.now();
const { default: m, initial, thrust } = await import("./braking-model.mjs");
const buildSeconds = (performance.now() - startTime) / 1000;

export const result = solve(m);
export const firstThrust = m.value(result, thrust[0]);
export const costPerSpeed = m.dual(result, initial);

console.log(`${result.status}: cost ${result.objective.toFixed(6)}, first thrust ${firstThrust.toFixed(4)}`);
console.log(`a unit more of initial speed would cost ${costPerSpeed.toFixed(4)}`);
console.log(
  `${result.x.length} variables built in ${buildSeconds.toFixed(2)} s, solved in ${result.seconds.toFixed(2)} s`,
);
