import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { parseTextModel } from "../../modeling/formulas/text-model.js";
import { compileModel } from "../../problem/compile-model.js";
import { solveProblem } from "../../solver/solve.js";
import { surveyLandscape } from "./landscape.js";
import { chooseRegion, showsLandmarks } from "./plot-region.js";
import { Recorder } from "./recorder.js";
import { reportView } from "./report-view.js";
import { filterScene, narrate, tellingIteration } from "./view/filter-scene.js";
import { linearScale, logarithmicScale, magnifyingScale } from "./view/scale.js";

const at = (violation, objective, rejection) => ({ violation, objective, rejection });
const frame = (iteration, trials, filter, funnel) => ({ iteration, attempt: 0, trials, filter, funnel });
const story = (frames, iteration) => narrate(filterScene(frames, iteration));

test("trials are explained by the filter as it stood before them", () => {
  const frames = [
    frame(0, [], [at(4, 1)]),
    frame(1, [at(2, 3)], [at(2, 3), at(4, 1)]),
    frame(2, [at(3, 5, "filter"), at(1, 2)], [at(1, 2), at(4, 1)]),
  ];
  assert.deepEqual(filterScene(frames, 2).entries, frames[1].filter);
  assert.equal(
    story(frames, 2),
    "A trial was rejected because an entry of the filter beats it on both counts. " +
      "Then one was accepted: better on both counts. The filter gains an entry.",
  );
  assert.equal(tellingIteration(frames), 2);
  assert.equal(tellingIteration(frames.slice(0, 2)), undefined);
});

test("an iterate that enters the filter before its trials blocks them", () => {
  const frames = [frame(0, [at(1, 1)], [at(4, 0)]), frame(1, [at(2, 2, "filter")], [at(1, 1), at(4, 0)])];
  assert.match(story(frames, 1), /^Rejected because an entry of the filter beats it/);
});

test("a funnel rejects and narrows", () => {
  const frames = [frame(0, [at(3, 1)], [], 4), frame(1, [at(5, 0, "funnel")], [], 4), frame(2, [at(1, 2)], [], 2)];
  assert.equal(story(frames, 1), "Rejected because it lies outside the funnel.");
  assert.equal(story(frames, 2), "Accepted: less violation, paid for with a worse objective. The funnel narrows.");
});

test("scales of any numbers have finite ticks in order", () => {
  assert.deepEqual(linearScale([0, 1]).ticks(5), [0, 0.2, 0.4, 0.6, 0.8, 1]);
  assert.equal(logarithmicScale([1, 100], 1).shareOf(10), 0.5);
  const property = fc.property(fc.array(fc.double()), (values) => {
    const scales = [
      linearScale(values),
      logarithmicScale(values, 1e-16),
      magnifyingScale(values, values[0], [0.1, 0.1]),
    ];
    for (const scale of scales) {
      const shares = scale.ticks(5).map(scale.shareOf);
      assert.ok(
        shares.every((share, k) => share > -0.01 && share < 1.01 && !(share < shares[k - 1])),
        `${shares}`,
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("an equality is drawn where it holds, and a bound where it lies", () => {
  const model = parseTextModel("var x <= 1.5; var y; minimize x; ring: (x^2 + (y - 0.5)^2) = 1");
  const { curves, excluded, labels } = surveyLandscape(compileModel(model), { x: [-2, 2], y: [-2, 2] });
  // A unit is 250 long, and y runs downwards, so the ring's centre is at (500, 375).
  const points = [...curves[0].matchAll(/(-?[\d.]+),(-?[\d.]+)/g)].map(([, a, b]) => [Number(a), Number(b)]);
  const inside = points.filter((point) => point.every((coordinate) => coordinate > 0 && coordinate < 1000));
  assert.ok(inside.length > 100);
  for (const [a, b] of inside) assert.ok(Math.abs(Math.hypot(a - 500, b - 375) - 250) < 0.5);
  assert.match(excluded[0], /H875V/);
  assert.equal(labels[0].text, "ring");
});

test("the region holds the start and the answer", () => {
  const pair = fc.tuple(...Array(2).fill(fc.integer({ min: -1e6, max: 1e6 }).map((whole) => whole / 1000)));
  const property = fc.property(pair, pair, pair, (start, point, lower) => {
    const box = { start, lower, upper: [Infinity, Infinity] };
    const runs = [{ frames: [], ending: { status: "optimal", point } }];
    return showsLandmarks(chooseRegion(box, runs), box, runs);
  });
  fc.assert(property, { seed: 1 });
});

test("a long run keeps its first 500 iterations, its last, and few between", () => {
  const recorder = new Recorder();
  for (let iteration = 0; iteration < 50_000; iteration++) {
    recorder.add({ iteration, x: [], details: {}, trials: [], filter: [] });
  }
  const kept = recorder.finish().map(({ iteration }) => iteration);
  assert.deepEqual([kept[499], kept.at(-1)], [499, 49_999]);
  assert.ok(kept.length < 2000);
});

test("a restoration problem's trials are set apart, and steps with no stationarity are not taken for them", () => {
  const isEverRestoring = (text, method) => {
    const recorder = new Recorder();
    solveProblem(compileModel(parseTextModel(text)), { method, onIteration: recorder.add });
    return recorder.finish().some(({ isRestoring }) => isRestoring);
  };
  const apart = "var x start 0.5; var y start 2; minimize x + y; (x + 1.5)^2 + y^2 <= 1; (x - 1.5)^2 + y^2 <= 1";
  for (const method of ["filter-sqp", "nonmonotone-filter-sqp", "interior-point"]) {
    assert.ok(isEverRestoring(apart, method), method);
  }
  assert.ok(!isEverRestoring(apart, "trust-funnel"));
});

test("profiles count failures and missing runs against a method", () => {
  const solved = solveProblem(compileModel(parseTextModel("var x; minimize (x - 1)^2")));
  const record = (file, requested, objective, status = "optimal") => ({
    file,
    requested,
    result: { ...solved, status, evaluations: { objective, constraints: 0 } },
  });
  const records = [record("a", "p", 10), record("a", "q", 30), record("b", "p", 1, "stalled"), record("b", "q", 5)];
  const [p, q] = reportView([...records, record("c", "q", 5), { file: "d", result: { error: "No." } }]).profiles[0]
    .curves;
  assert.deepEqual(p.points.flat(), [1, 0.25, 10, 0.25]);
  assert.deepEqual(q.points.flat(), [1, 0.5, 3, 0.5, 3, 0.75, 10, 0.75]);
  assert.deepEqual(reportView(records.slice(0, 2)).profiles, []);
});
