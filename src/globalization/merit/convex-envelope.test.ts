import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { Random } from "../../support/random.js";
import { Filter, slopingEnvelope } from "../filter/filter.js";
import { ConvexEnvelope } from "./convex-envelope.js";

const pair = (violation, objective) => ({ violation, objective });
const envelopeOf = (pairs, tailSlope = 1e-4) =>
  pairs.reduce((envelope, added) => envelope.including(added), new ConvexEnvelope(tailSlope));
// Figure 3 of Gomes (2007).
const PAIRS = [pair(0.01, -1.5), pair(2.28, -2.21), pair(20, -2.7)];

test("the figure's weights and heights", () => {
  const envelope = envelopeOf(PAIRS);
  assertClose(
    [0.005, 1, 10, 30].map((violation) => envelope.weightAt(violation)),
    [0, 0.7617, 0.9731, 0.9999],
    1e-4,
  );
  assertClose(
    [0.005, 1, 30].map((violation) => envelope.heightAt(violation)),
    [Infinity, -1.8096, -2.701],
    1e-4,
  );
});

test("it bars a pair that a filter accepts", () => {
  const filter = new Filter();
  for (const entry of PAIRS) filter.add(entry);
  assert.ok(filter.accepts(pair(1, -1.7), slopingEnvelope(0.99, 0.01)));
  const height = envelopeOf(PAIRS).heightAt(1);
  assert.ok(-1.9 < height && height < -1.7);
});

test("a new pair removes one that it does not dominate", () => {
  assert.deepEqual(envelopeOf([...PAIRS, pair(1, -2.2)]).pairs, [PAIRS[0], pair(1, -2.2), PAIRS[2]]);
});

test("each pair shifts by the larger of the step's margin and its own", () => {
  const { pairs } = envelopeOf([pair(2, 10), pair(16, 0)]).shifted(pair(1, 1.5), 1 / 8);
  assert.deepEqual(pairs, [pair(1, 8.5), pair(14, -2)]);
});

test("the height is the least that any mixture of two pairs reaches", () => {
  const random = new Random(3);
  for (let round = 0; round < 100; round++) {
    const pairs = Array.from({ length: 8 }, () => pair(random.uniform(), random.uniform()));
    const violation = random.uniform();
    const heights = pairs
      .filter((left) => left.violation <= violation)
      .flatMap((left) =>
        pairs.map((right) => {
          const share =
            right.violation > violation ? (violation - left.violation) / (right.violation - left.violation) : 0;
          return (1 - share) * left.objective + share * right.objective;
        }),
      );
    assertClose(envelopeOf(pairs, 0).heightAt(violation), Math.min(...heights));
  }
});
