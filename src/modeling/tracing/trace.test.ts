import assert from "node:assert/strict";
import { test } from "node:test";
import { runInThisContext } from "node:vm";
import { transformSync } from "esbuild";
import ts from "typescript";
import { assertClose } from "../../../test/support/assertions.js";
import { randomProgram } from "../../../test/support/random-programs.js";
import { CompiledFunctions } from "../../expression/compiled-functions.js";
import { evaluateNodes } from "../../expression/evaluate.js";
import { ExpressionGraph } from "../../expression/graph.js";
import { Random } from "../../support/random.js";
import { GraphSample } from "./agreement.js";
import { RowTemplate } from "./row-template.js";
import { trace, variableNodes } from "./trace.js";

const POINTS = [
  [0.3, 1.7, -0.4],
  [2.1, -0.6, 0.9],
  [-1.3, 0.2, 2.5],
];

function traced(fn, options?) {
  const graph = new ExpressionGraph();
  return { graph, ...trace(fn, graph, [variableNodes(graph, 3)], options) };
}

function assertTraces(fn, scope?) {
  const { graph, outputs, reason } = traced(fn, { scope });
  assert.ok(outputs, `${fn}: ${reason}`);
  for (const x of POINTS) {
    const values = evaluateNodes(graph, x);
    assertClose(
      outputs.map((node) => values[node]),
      [fn([...x])].flat(),
      1e-14,
      String(fn),
    );
  }
}

const SOURCES = [
  "([a, b, c = 5, d = 2]) => [a % b, -a, c ** d, Math.round(c), Math.log2(a * a), Math.max(a, b, 0), +(a > b), a || 1]",
  "(x) => { const out = []; for (const v of x) { if (v > 0) out.push(v * v); else out.push(-v); } return out; }",
  "(x) => { const r = [x[0], 1]; if (x[1] > 0) return r; r[1] = x[2]; return r; }",
  "(x) => { const fs = []; for (let i = 0; i < 3; i++) fs.push(() => i * x[i]); return fs.map((f) => f()); }",
  "(x) => { let s = 0; out: for (const u of x) for (const v of x) { if (u < v) continue out; if (v > 2) break out; s += v; } return s; }",
  "(x) => { switch (Math.sign(x[0])) { case 1: x[1] *= 2; case 0: x[2] += 1; break; default: return 7; } return x[1] * x[2]; }",
  "(x) => (x.some((v) => v > 2) ? x.findIndex((v) => v > 2) : x.every((v) => v < 1.8) ? 8 : 9)",
  "(x) => { const [h, ...t] = x, { p, ...q } = { p: h, r: t }, o = { ...q, p }; return Math.min(...o.r) * o.p; }",
  "(x) => { const sq = (v) => v * v; function f(k) { return k < 0 ? 0 : sq(x[k]) + f(k - 1); } return f(2); }",
  "(x) => Array.from({ length: 2 }, (_, i) => x[i + 1] - x[i]).concat(x.slice(-1), new Array(2).fill(x[0])).reverse()",
  "(x) => { const y = new Float64Array(3); for (const [i, v] of x.map((v, i) => [i, v])) y[i] += v; return y.reduce((s, v) => s * v); }",
  "(x) => { const p = x[0] > 0 ? { u: 1, v: [x[1]] } : { u: x[2], v: [2] }; return p.u * p.v[0] + (p.w?.z ?? 3); }",
  "(x) => { let r = 2; for (let k = 0; k < 30; k++) { const d = (r * r - 3 - x[0]) / (2 * r); r -= d; if (Math.abs(d) < 1e-6) break; } return r; }",
];

test("traces the language's usual forms", () => {
  for (const source of SOURCES) assertTraces(runInThisContext(source));
  assertTraces(runInThisContext("({ cost([a, b]) { return a * b; } }).cost"));
});

test("minified and transpiled code gives the same answers", () => {
  const program = `globalThis.compiled = [${SOURCES.join(",\n")}];`;
  const es5 = (downlevelIteration) => ts.transpile(program, { target: ts.ScriptTarget.ES5, downlevelIteration });
  const versions = [
    transformSync(program, { minify: true, keepNames: true, format: "iife" }).code,
    transformSync(program, { keepNames: true, target: "es2015" }).code,
    es5(false),
    es5(true),
  ];
  for (const code of versions) {
    for (const fn of runInThisContext(`(() => { const globalThis = {}; ${code}; return globalThis.compiled; })()`)) {
      assertTraces(fn);
    }
  }
});

test("reads values, helpers and methods from the scope, and changes none of them", () => {
  const scope = runInThisContext(`(() => {
    class Spring { constructor(k) { this.k = k; } energy(d) { return this.k * d * d; } }
    const { sin } = Math, spring = new Spring(3), work = [0, 0], data = Float64Array.of(2, 5), twice = (v) => data[0] * v;
    return { sin, spring, work, data, twice, fn: (x) => { work[1] = twice(x[0]); return spring.energy(work[1]) + sin(x[1]); } };
  })()`);
  assert.ok(traced(scope.fn, { scope }).outputs);
  assert.deepEqual(scope.work, [0, 0]);
  assertTraces(scope.fn, scope);

  const guarded = Object.defineProperty({}, "k", { enumerable: true, get: () => assert.fail("the getter ran") });
  assert.match(traced(runInThisContext("(x) => guarded.k * x[0]"), { scope: { guarded } }).reason, /getter/);
});

test("says why a function cannot be traced", () => {
  for (const [source, reason] of [
    ["(x) => k * x[0]", /"k", which is not in options.scope/],
    ["(x) => x[Math.floor(x[0])]", /as an index/],
    ["(x) => x[0] + Math.random()", /Math.random/],
    ["(x) => { if (x[0] < 0) throw new Error(); return 1; }", /throw/],
    ["(x) => { while (x[0] > 1) x[0] /= 2; return x[0]; }", /loop whose length/],
    ["(x) => { for (;;); }", /too many steps/],
    ["(x) => new Array(4e9).fill(0)", /too many steps/],
    ["(function f(x) { return f(x); })", /too deeply/],
    ["(x) => x.filter((v) => v > 0)", /filter/],
    ["(x) => { const a = [1], b = [2]; (x[0] > 0 ? a : b)[0] = 3; return a; }", /chosen by a condition/],
    ["((x) => x[0]).bind(null)", /no source/],
  ]) {
    assert.match(traced(runInThisContext(source), { steps: 1e5 }).reason ?? "traced", reason);
  }
});

test("agreement allows for rounding that cancellation magnifies, and for nothing else", () => {
  const { graph, outputs } = traced(([a, b]) => 1e9 * (Math.hypot(a, b) - 5));
  const sample = new GraphSample(graph, [3, 4, 0]);
  assert.equal(sample.agrees(outputs, [1e9 * 8.9e-16]), true);
  assert.equal(sample.agrees(outputs, [1]), false);
  assert.equal(sample.agrees(outputs, [Number.NaN]), false);
});

test("a row template gives each row's value", () => {
  const model = ([t, u], [a, b]) => (t < 2 ? a * Math.exp(b * t) : a * b + u);
  const template = RowTemplate.trace(model, 2, 2);
  assert.equal(template.agrees([1, 9], [3, 1], 3 * Math.E), true);
  assert.equal(template.agrees([5, 7], [3, 1], 10), true);
  assert.equal(template.agrees([5, 7], [3, 1], 10.001), false);
});

test("the values and derivatives of random programs agree with running and differencing them", () => {
  const random = new Random(7);
  let compared = 0;
  for (let trial = 0; trial < 40; trial++) {
    const source = randomProgram(random);
    const fn = runInThisContext(source);
    const { graph, outputs, reason } = traced(fn);
    assert.ok(outputs, `${reason}: ${source}`);
    const functions = new CompiledFunctions({ graph, objective: outputs[0], constraints: new Int32Array(0) }, 3);
    for (let point = 0; point < 4; point++) {
      const x = Float64Array.from({ length: 3 }, () => random.uniform(-0.5, 1.8));
      const gradient = new Float64Array(3);
      assertClose(functions.objective(x), fn([...x]), 1e-10, source);
      functions.gradient(x, gradient);
      for (let j = 0; j < 3; j++) {
        const slope = (step) => (fn([...x.with(j, x[j] + step)]) - fn([...x.with(j, x[j] - step)])) / (2 * step);
        if (Math.abs(slope(1e-6) - slope(2e-6)) > 1e-6) continue; // A branch changes within the step.
        assertClose(gradient[j], slope(1e-6), 1e-5, source);
        compared++;
      }
    }
  }
  assert.ok(compared > 450, `${compared} of 480 slopes compared`);
});
