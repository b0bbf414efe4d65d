import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FitFormula } from "../formulas/fit-formula.js";
import { RowKernel } from "./row-kernel.js";

test("values and slopes are right across passes, interpreted and then as generated code", () => {
  const rows = 5000;
  const t = Float64Array.from({ length: rows }, (_, i) => i / 1000);
  const [, right] = new FitFormula("y = 0*c + if(t < 4.5, a*exp(b*t), a^2 - 3*t)", ["t", "y"]).sides();
  const kernel = new RowKernel(right, [new Float64Array(rows), t], rows, 3);
  for (const [a, b] of [
    [2, -1],
    [3, 0.1],
  ]) {
    const x = Float64Array.of(7, a, b);
    assertClose(
      kernel.values(x),
      t.map((s) => (s < 4.5 ? a * Math.exp(b * s) : a * a - 3 * s)),
      1e-14,
    );
    const slopes = [...t].flatMap((s) => (s < 4.5 ? [0, Math.exp(b * s), a * s * Math.exp(b * s)] : [0, 2 * a, 0]));
    assertClose(kernel.slopes(x, new Float64Array(3 * rows)), slopes, 1e-14);
    assertClose(kernel.restrict(Int32Array.of(4999, 0)).values(x), [a * a - 3 * 4.999, a], 1e-14);
  }
});
