// A chain of rigid links hangs between two posts in the shape with the least potential energy.
import { formula, model, solve, sum } from "tamis";

const links = 60;
const length = 2 * Math.sinh(1); // That of the catenary y = cosh(x) − cosh(1) from x = −1 to 1
const linkLength = length / links;

const m = model("hanging chain");
const x = m.variables("x", links + 1, { start: (i) => (2 * i) / links - 1 });
const y = m.variables("y", links + 1, { start: (i) => -0.5 * Math.sin((Math.PI * i) / links) });

// Equal bounds fix a variable.
for (const end of [0, links]) {
  x[end].lower = x[end].upper = x[end].start;
  y[end].lower = y[end].upper = 0;
}

m.minimize(sum(links, (i) => formula`${linkLength} * (${y[i]} + ${y[i + 1]}) / 2`));
m.constraints("link", links, (i) => formula`(${x[i + 1]} - ${x[i]})^2 + (${y[i + 1]} - ${y[i]})^2 = ${linkLength}^2`);

export const result = solve(m);
export const shape = { x: m.value(result, x), y: m.value(result, y) };
// The dual of a bound is the force that holds the variable there.
export const pull = m.dual(result, [x[links], y[links]]);

console.log(`${result.status}: the chain sags by ${(-shape.y[links / 2]).toFixed(4)}`);
console.log(`the right post pulls ${pull[0].toFixed(3)} sideways and ${pull[1].toFixed(3)} up`);
