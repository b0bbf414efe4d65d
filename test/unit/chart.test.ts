import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { drawChart } from "../../bench/chart.js";

const chart = (points, isLogarithmic) =>
  drawChart({ title: "", x: { label: "" }, y: { label: "", isLogarithmic }, series: [{ name: "", points }] });

test("a logarithmic axis puts 10 halfway between 1 and 100", () => {
  assert.match(
    chart(
      [
        [0, 1],
        [1, 10],
        [2, 100],
      ],
      true,
    ),
    /points="90,345 395,192.5 700,40"/,
  );
});

test("a chart of any numbers has only finite coordinates", () => {
  const points = fc.array(fc.tuple(fc.nat(), fc.double()));
  const isDrawable = (drawn, isLogarithmic) => !/NaN|Infinity/.test(chart(drawn, isLogarithmic));
  fc.assert(fc.property(points, fc.boolean(), isDrawable), { seed: 1, numRuns: 300 });
});
