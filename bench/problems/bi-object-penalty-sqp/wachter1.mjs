// Chen and Dai do not state their problems. This reconstruction has their table's start, final objective and violation.
import { formula, model } from "../../../src/index.js";

const m = model("wachter1");
const x = m.variable("x", { start: -3 });
m.minimize(x);
m.constraint("curved", formula`${x}^2 + 1 >= 0`);
m.constraint("straight", formula`${x} >= 1`);

export default m;
