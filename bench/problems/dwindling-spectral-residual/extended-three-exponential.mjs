// f = Σ exp(u + 3v − 0.1) + exp(u − 3v − 0.1) + exp(−u − 0.1)
import { formula } from "../../../src/index.js";
import { pairSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  pairSystem(n, [0.1, 0.1], (u, v) => {
    const a = formula`exp(${u} + 3 * ${v} - 0.1)`;
    const b = formula`exp(${u} - 3 * ${v} - 0.1)`;
    return [formula`${a} + ${b} - exp(-${u} - 0.1) = 0`, formula`3 * (${a} - ${b}) = 0`];
  });
