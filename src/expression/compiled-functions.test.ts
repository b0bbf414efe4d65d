import assert from "node:assert/strict";
import { test } from "node:test";
import { assertDerivatives, compileGraph, evaluateAll } from "../../test/support/derivatives.js";
import { randomGraph } from "../../test/support/random-expressions.js";
import { Random } from "../support/random.js";

test("random graphs have the right derivatives, and generated code agrees with the interpreter exactly", () => {
  for (let seed = 0; seed < 24; seed++) {
    const random = new Random(seed);
    const n = 1 + random.integer(seed % 2 ? 6 : 40);
    const { graph, nodes } = randomGraph(random, n, 5 + random.integer(90), seed % 3 ? 4 : 30);
    const rows = Array.from({ length: random.integer(8) }, () => nodes[random.integer(nodes.length)]);
    const parameters = Float64Array.of(0.5, 2);
    const [interpreted, generated] = [Infinity, 0].map((patience) =>
      compileGraph(graph, n, nodes.at(-1), rows, { parameters, patience }),
    );
    const x = Float64Array.from({ length: n }, () => random.uniform(-1, 1));
    assertDerivatives(interpreted, x, random);
    parameters.set([1, -0.5]);
    assertDerivatives(interpreted, x, random);
    assert.deepEqual(evaluateAll(generated, x), evaluateAll(interpreted, x));
  }
});
