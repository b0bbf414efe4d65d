// f = Σ u³ − 3u + v² − 2v + 2
import { formula } from "../../../src/index.js";
import { pairSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  pairSystem(n, [1.5, 1.5], (u, v) => {
    return [formula`3 * ${u}^2 - 3 = 0`, formula`2 * ${v} - 2 = 0`];
  });
