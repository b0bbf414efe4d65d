// f = Σ (u² + v² − 2)² + (exp(u − 1) − v)²
import { formula } from "../../../src/index.js";
import { pairSystem } from "./gradient-system.mjs";

export default ({ n = 1000 }) =>
  pairSystem(n, [0.1, 0.1], (u, v) => {
    const a = formula`${u}^2 + ${v}^2 - 2`;
    const b = formula`exp(${u} - 1) - ${v}`;
    return [formula`4 * ${a} * ${u} + 2 * ${b} * exp(${u} - 1) = 0`, formula`4 * ${a} * ${v} - 2 * ${b} = 0`];
  });
