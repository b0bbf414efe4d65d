// Chen and Dai do not state their problems. This reconstruction has their table's start, final objective and violation.
import { formula, model } from "../../../src/index.js";

const m = model("infeasible1");
const x = m.variable("x", { start: 10 });
m.minimize(x);
m.constraint("impossible", formula`${x}^2 + 1 <= 0`);
m.constraint("negative", formula`${x} <= 0`);

export default m;
