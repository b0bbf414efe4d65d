// Chen and Dai do not state their problems. This reconstruction has their table's start, final objective and violation.
import { formula, model } from "../../../src/index.js";

const m = model("mpcc1");
const x = m.variable("x", { start: 0.1 });
const y = m.variable("y", { start: 0.9 });
m.minimize(formula`${x} + ${y}`);
m.constraint("apart", formula`${y}^2 >= 1`);
m.constraint("complementary", formula`${x} * ${y} <= 0`);
m.constraints("positive", 2, (j) => formula`${[x, y][j]} >= 0`);

export default m;
