import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { Random } from "../../support/random.js";
import { fit as fitAny } from "./fit.js";

const line = (t, [a, b]) => a + b * t;
const decay = (t, [a, b]) => a * Math.exp(-b * t);
// Sxx = 5 and Sxy = 7, so b = 1.4 and a = 0.9. The residuals are 0.1, 0.7, −1.7 and 0.9, so s² = 4.2/2.
const LINE = { x: [0, 1, 2, 3], y: [1, 3, 2, 6] };
const DECAY = { x: [0, 1, 2, 3, 4, 5], y: [5.1, 3, 1.9, 1.1, 0.7, 0.38] };

for (const source of ["traced", "differences"]) {
  describe(source, () => {
    const fit = (model, data, start, options?) => {
      const result = fitAny(source === "traced" ? model : (t, x) => model(t, x), data, start, options);
      assert.equal(result.derivatives[0].source, source);
      return result;
    };

    test("a straight line has the textbook's statistics", () => {
      const result = fit(line, LINE, [0, 0]);
      assert.equal(result.status, "optimal");
      assertClose([...result.x, result.objective], [0.9, 1.4, 2.1], 1e-9);
      assertClose(result.covariance.flat(), [2.1 * 0.7, -2.1 * 0.3, -2.1 * 0.3, 2.1 * 0.2], 1e-8);
      assertClose([result.degreesOfFreedom, result.residualDeviation ** 2, result.rSquared], [2, 2.1, 0.7], 1e-9);
      const half = 4.30265273 * Math.sqrt(0.42);
      assertClose(result.confidenceIntervals[1], [1.4 - half, 1.4 + half], 1e-7);
      assert.deepEqual(result.warnings, []);
    });

    test("a weight of 2 is a repeated point, and a weight of 0 an absent one", () => {
      const root = (t, [a, b]) => a + b * Math.sqrt(t);
      const weighted = fit(root, { x: [0, 1, 4, 9, -1], y: [1, 3, 2, 6, 50] }, [0, 0], { weights: [1, 2, 1, 1, 0] });
      const repeated = fit(root, { x: [0, 1, 1, 4, 9], y: [1, 3, 3, 2, 6] }, [0, 0]);
      assertClose([...weighted.x, weighted.rSquared], [...repeated.x, repeated.rSquared], 1e-8);
      assert.equal(weighted.degreesOfFreedom, 2);
    });

    test("absolute weights set the errors, with normal intervals", () => {
      const result = fit(line, LINE, [0, 0], { weights: [4, 4, 4, 4], absoluteWeights: true });
      assertClose(result.standardErrors, [Math.sqrt(0.7 / 4), Math.sqrt(0.2 / 4)], 1e-8);
      assertClose(result.confidenceIntervals[1][1], 1.4 + 1.959963985 * Math.sqrt(0.05), 1e-8);
    });

    test("a parameter on a bound has no error, a fixed one has error 0, and the others take both as known", () => {
      const held = fit(line, LINE, [0, 0], { upper: [Infinity, 1], names: ["a", "b"] });
      const fixed = fit(line, LINE, [0, 0], { lower: [-Infinity, 1], upper: [Infinity, 1] });
      // y − x is 1, 2, 0, 3, whose mean is 1.5 with a variance of (5/3)/4.
      for (const { x, standardErrors } of [held, fixed])
        assertClose([...x, standardErrors[0] ** 2], [1.5, 1, 5 / 12], 1e-8);
      assert.deepEqual([held.standardErrors[1], fixed.standardErrors[1], fixed.warnings], [Number.NaN, 0, []]);
      assert.match(held.warnings[0], /^b is on a bound/);
    });

    test("parameters that the data cannot tell apart are named, and the rest keep their errors", () => {
      const names = ["a", "b", "c", "unused"];
      const result = fit((t, [a, b, c]) => a + b * c * t, LINE, [1, 1, 2, 3], { names });
      assert.equal(result.status, "optimal");
      assertClose([result.x[1] * result.x[2], result.standardErrors[0] ** 2], [1.4, 1.47], 1e-6);
      assert.deepEqual(result.standardErrors.slice(1), [Infinity, Infinity, Infinity]);
      assert.match(result.warnings.join(), /nothing about unused.*cannot tell b and c apart/);
    });

    test("several predictors come as rows", () => {
      const x = [
        [1, 0],
        [0, 1],
        [1, 1],
        [2, 1],
      ];
      const result = fit(
        ([u, v], [a, b]) => a * u + Math.exp(b * v),
        { x, y: x.map(([u, v]) => 2 * u + 3 ** v) },
        [1, 1],
      );
      assertClose(result.x, [2, Math.log(3)], 1e-12);
    });

    test("the units of the data do not matter", () => {
      const usual = fit(decay, DECAY, [1, 1]);
      for (const [across, up] of [
        [1e-9, 1e-15],
        [1e7, 1e12],
        [1e7, 1e-15],
      ]) {
        const data = { x: DECAY.x.map((t) => t * across), y: DECAY.y.map((y) => y * up) };
        const { status, x, standardErrors } = fit(decay, data, [up, 1 / across]);
        assert.equal(status, "optimal");
        assertClose(
          [x[0] / up, x[1] * across, standardErrors[1] * across],
          [...usual.x, usual.standardErrors[1]],
          1e-7,
        );
      }
    });

    test("tiny data do not make an unfinished fit optimal", () => {
      const data = { x: DECAY.x, y: DECAY.y.map((y) => y * 1e-12) };
      assert.equal(fit(decay, data, [1e-12, 3], { iterationLimit: 1 }).status, "iteration-limit");
    });

    test("Huber's loss gives the hand-worked location and error", () => {
      // ψ is −1, −0.75, 0.25, 0.5 and 1 at a = 1.75, so Σψ² = 2.875 and the mean of ψ′ is 3/5.
      const result = fit((_, [a]) => a, { x: [1, 2, 3, 4, 5], y: [0, 1, 2, 2.25, 100] }, [0], {
        loss: "huber",
        lossScale: 1,
      });
      assertClose([result.x[0], result.standardErrors[0] ** 2], [1.75, 2.875 / 0.36 / 4 / 5], 1e-7);
    });

    test("each robust loss finds its own scale, and ignores outliers among exact points", () => {
      const x = Array.from({ length: 20 }, (_, i) => i / 4);
      const y = x.map((t, i) => decay(t, [5, 0.5]) + (i % 7 === 3 ? 10 : 0));
      for (const loss of ["huber", "soft-l1", "cauchy"]) {
        const result = fit(decay, { x, y }, [1, 1], { loss });
        assert.equal(result.status, "optimal", loss);
        assertClose(result.x, [5, 0.5], 1e-5, loss);
      }
    });

    test("a dose of 0 does not break the derivatives", () => {
      const hill = (dose, [top, half, slope]) => top / (1 + (half / dose) ** slope);
      const x = [0, 1, 2, 4, 8, 16];
      assertClose(fit(hill, { x, y: x.map((dose) => hill(dose, [9, 3, 1.5])) }, [5, 5, 1]).x, [9, 3, 1.5], 1e-9);
    });

    test("a constraint is kept, with a warning about the errors", () => {
      const result = fit(line, LINE, [0, 0], { constraints: [{ fn: ([a, b]) => a - b, equals: 0 }] });
      assertClose(result.x, [37 / 30, 37 / 30], 1e-6);
      assert.match(result.warnings[0], /constraint is active/);
    });

    test("the evaluation limit holds", () => {
      for (const evaluationLimit of [12, 15]) {
        const result = fit(decay, DECAY, [100, 3], { evaluationLimit, loss: "cauchy" });
        assert.equal(result.status, "evaluation-limit");
        assert.ok(result.evaluations.objective <= evaluationLimit, `${result.evaluations.objective}`);
      }
    });
  });
}

test("95% intervals cover the truth about 95% of the time", () => {
  const random = new Random(5);
  let covered = 0;
  for (let trial = 0; trial < 200; trial++) {
    const y = DECAY.x.map((t) => decay(t, [5, 0.5]) + 0.05 * random.normal());
    const [low, high] = fitAny(decay, { x: DECAY.x, y }, [5, 0.5]).confidenceIntervals[1];
    covered += Number(low < 0.5 && 0.5 < high);
  }
  assert.ok(covered >= 182 && covered <= 198, `${covered} of 200`);
});

test("a poor fit is kept without restart, and noise is no reason to search", () => {
  const x = Array.from({ length: 60 }, (_, i) => i / 10);
  const kept = fitAny((t, [a, b]) => a * Math.sin(b * t), { x, y: x.map((t) => Math.sin(4 * t)) }, [1, 1], {
    restart: false,
  });
  assert.ok(kept.rSquared < 0.5 && kept.attempts.length === 1);
  const random = new Random(2);
  const noisy = fitAny(decay, { x, y: x.map((t) => decay(t, [1, 0.3]) + random.normal()) }, [1, 0.3]);
  assert.ok(noisy.rSquared < 0.5 && noisy.evaluations.objective < 100, `${noisy.evaluations.objective}`);
});

test("a trace that is wrong only at the answer is dropped", () => {
  const knee = 1.2;
  const result = fitAny((t, [a, b]) => a + (b > knee ? b + 1 : b) * t, { x: [0, 1, 2], y: [0, 4, 8] }, [0, 0], {
    scope: { knee: 100 },
  });
  assert.match(result.derivatives[0].reason, /at the answer/);
  assertClose(result.x, [0, 3], 1e-9);
});

test("a given Jacobian is used, and can be checked", () => {
  const result = fitAny(line, LINE, [0, 0], { jacobian: (t) => [1, t], checkDerivatives: true });
  assert.equal(result.derivatives[0].source, "given");
  assertClose(result.x, [0.9, 1.4], 1e-12);
  assert.throws(
    () => fitAny(line, LINE, [0, 0], { jacobian: (t) => [1, -t], checkDerivatives: true }),
    /options.jacobian/,
  );
});

test("a point where the model is always undefined is named", () => {
  const result = fitAny((t, [a]) => a * Math.log(t), { x: [1, -2, 3], y: [1, 2, 3] }, [1]);
  assert.equal(result.status, "evaluation-error");
  assert.match(result.message, /data\.x\[1\]/);
});

test("with no spare points there are no errors", () => {
  const result = fitAny(line, { x: [0, 1], y: [1, 3] }, [0, 0]);
  assert.deepEqual(result.standardErrors, [Number.NaN, Number.NaN]);
  assert.match(result.warnings[0], /no more points/);
});

test("bad arguments are named", () => {
  for (const [model, data, options, message] of [
    [3, LINE, {}, /model must be a function/],
    [line, [1], {}, /data must be an object/],
    [line, { x: [1], y: [1, 2] }, {}, /data\.x must be an array with an entry for each of the 2/],
    [line, { x: [], y: [] }, {}, /data\.y must hold/],
    [line, { x: [1, 2], y: [1, Number.NaN] }, {}, /data\.y\[1\]/],
    [line, { x: [[1, 2], [3]], y: [1, 2] }, {}, /data\.x\[1\] must have length 2/],
    [line, { ...LINE, weights: [] }, {}, /options\.weights/],
    [() => "1", LINE, {}, /returned "1" for data\.x\[0\]/],
    [line, LINE, { weights: [1, -1, 1, 1] }, /options\.weights\[1\]/],
    [line, LINE, { weights: [0, 0, 0, 0] }, /not all be 0/],
    [line, LINE, { names: ["a"] }, /options\.names/],
    [line, LINE, { lossScale: 1 }, /robust options\.loss/],
    [line, LINE, { loss: "huber", absoluteWeights: true }, /absoluteWeights/],
    [line, LINE, { weigths: [] }, /Did you mean "weights"/],
    [(t, x) => line(t, x), LINE, { derivatives: "exact" }, /has none/],
  ]) {
    assert.throws(() => fitAny(model, data, [0, 0], options), { name: "TamisError", message });
  }
  assert.throws(() => fitAny(line, LINE, new Array(1001).fill(0)), /past the limit/);
});
