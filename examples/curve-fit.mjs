// How fast does a cup of tea cool, and how warm is the room? Newton's law of cooling is fitted to cooling.csv, whose
// readings are simulated: a room at 21 °C, a drop of 67 °C, a time constant of 17 minutes, and noise of 0.3 °C.
import { readFileSync } from "node:fs";
import { fit } from "tamis";

const [, ...lines] = readFileSync(new URL("cooling.csv", import.meta.url), "utf8")
  .trim()
  .split("\n");
const rows = lines.map((line) => line.split(",").map(Number));
const data = { x: rows.map(([minutes]) => minutes), y: rows.map(([, temperature]) => temperature) };

const names = ["room", "drop", "tau"];
/** @type {(minutes: number, parameters: number[]) => number} */
const cooling = (minutes, [room, drop, tau]) => room + drop * Math.exp(-minutes / tau);
export const result = fit(cooling, data, [20, 50, 10], { names });

console.log(result.status);
for (const [j, name] of names.entries()) {
  const [low, high] = result.confidenceIntervals[j].map((end) => end.toFixed(2));
  console.log(`${name} = ${result.x[j].toFixed(2)} ± ${result.standardErrors[j].toFixed(2)}, 95% in ${low} to ${high}`);
}

// One reading is mistyped. Least squares is pulled towards it, and a robust loss is not.
const mistyped = { ...data, y: data.y.with(10, 3.25) };
export const pulled = fit(cooling, mistyped, result.x);
export const robust = fit(cooling, mistyped, result.x, { loss: "cauchy" });
console.log(
  `With a mistyped reading, tau = ${pulled.x[2].toFixed(2)}, or ${robust.x[2].toFixed(2)} under the Cauchy loss`,
);
