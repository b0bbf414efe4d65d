// Kinds of model that have broken other solvers, each solved with default options: once traced, and once through
// closures that hide their source.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import * as tamis from "../../src/index.js";
import { assertClose } from "../support/assertions.js";

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

function assertOptimal(result, x, objective, tolerance = 1e-5) {
  assert.equal(result.status, "optimal", result.message);
  assertClose(result.x, x, tolerance, "x");
  assertClose(result.objective, objective, tolerance, "objective");
}

test("a cone with a constant on its axis bounds its one variable on both sides", () => {
  const m = tamis.model();
  const x = m.variable("x");
  m.cone("near", [tamis.formula`${x} - 0.6452`], 0.1);
  const anywhere = tamis.solve(m);
  assert.equal(anywhere.status, "optimal");
  assert.ok(Math.abs(anywhere.x[0] - 0.6452) <= 0.1 + 1e-6, `x = ${anywhere.x}`);
  m.minimize(x);
  assertOptimal(tamis.solve(m), [0.5452], 0.5452, 1e-6);
  m.maximize(x);
  assertOptimal(tamis.solve(m), [0.7452], 0.7452, 1e-6);
});

for (const source of ["traced", "differences"]) {
  describe(source, () => {
    const solver =
      (solve) =>
      (fn, start, options = {}) => {
        const hide = (inner) => (x) => {
          const isInside = x.every(
            (value) => value >= (options.lower ?? -Infinity) && value <= (options.upper ?? Infinity),
          );
          assert.ok(isInside || typeof options.lower === "object", `called outside the bounds, at ${x}`);
          return inner(x);
        };
        const wrap = source === "traced" ? (inner) => inner : hide;
        const constraints = options.constraints?.map((constraint) => ({ ...constraint, fn: wrap(constraint.fn) }));
        const result = solve(wrap(fn), start, { ...options, constraints });
        for (const report of result.derivatives) assert.equal(report.source, source, report.reason);
        return result;
      };
    const [minimize, maximize, leastSquares, findRoot] = [
      tamis.minimize,
      tamis.maximize,
      tamis.leastSquares,
      tamis.findRoot,
    ].map(solver);

    test("contradictory constraints are infeasible, and both are named", () => {
      const constraints = [
        { name: "high", fn: ([x]) => x, lower: 1 },
        { name: "low", fn: ([x]) => x, upper: 0 },
      ];
      const { status, message } = minimize(([x, y]) => x * x + y * y, [0.3, 0.7], { constraints });
      assert.equal(status, "infeasible");
      assert.match(message, /high/);
      assert.match(message, /low\b/);
    });

    test("parallel constraints with a gap are infeasible", () => {
      const constraints = [{ fn: ([x, y]) => [y - x, x - y], lower: [1, 0] }];
      assert.equal(minimize(([x, y]) => -x + 4 * y, [1, 5], { lower: -5, upper: 5, constraints }).status, "infeasible");
    });

    test("feasibility is judged unscaled where no multiplier exists", () => {
      const constraints = [{ fn: ([x, y]) => 1e10 * (x * x + y * y), equals: 0 }];
      const { x, objective } = minimize(rosenbrock, [-1.2, 1], { constraints });
      assert.ok(1e10 * (x[0] ** 2 + x[1] ** 2) <= 1e-6, `ended at ${x}`);
      assertClose(objective, 1, 1e-6);
    });

    test("a start where the Jacobian is zero is not a root", () => {
      const { status, x } = findRoot(([x]) => [x * x - 2 * x], [1]);
      assert.equal(status, "optimal");
      assertClose(Math.abs(x[0] - 1), 1, 1e-6);
    });

    test("a start beside a maximum leads to a minimum", () => {
      assertClose(minimize(([x]) => Math.sin(x), [20.42]).objective, -1, 1e-9);
    });

    test("a start at a stationary point is left", () => {
      const result = maximize(([x]) => x * x, [0, 0], { constraints: [{ fn: ([x, y]) => x * x + y * y, upper: 1 }] });
      assertOptimal(result, [Math.sign(result.x[0]), 0], 1);
    });

    test("bounds are never crossed", () => {
      const constraints = [
        { fn: ([x, y]) => x * x + y, equals: 1 },
        { fn: ([x, y]) => x * y, lower: -10 },
      ];
      const objective = ([x, y]) => Math.exp(x) * (4 * x * x + 2 * y * y + 4 * x * y + 2 * y + 1);
      assertOptimal(
        minimize(objective, [0.99, -0.99], { lower: -1, upper: 1, constraints }),
        [-0.752879, 0.433173],
        1.50931095,
      );
    });

    test("narrow bounds", () => {
      const result = minimize(([x]) => 1e12 * x, [1e-12], { lower: 0.5e-12, upper: 1.5e-12 });
      assertOptimal(result, [0], 0.5);
      assertClose(result.x[0] * 1e12, 0.5, 1e-6);
    });

    test("a start on a bound where the objective is undefined", () => {
      assertOptimal(
        minimize(([x]) => x + 1 / x, [0], { lower: 0 }),
        [1],
        2,
      );
    });

    test("NaN at a trial point", () => {
      const objective = ([x, y]) =>
        -0.13784 * Math.log(x) + 143.42357 * x * x + 23.90574 * x * y - 291.90029 * x + y * y - 24.41997 * y;
      assertOptimal(minimize(objective, [1, 0]), [0.3584697, 7.9252433], -148.8754746);
    });

    test("equalities listed twice change nothing, and share their duals", () => {
      const objective = ([x, y, z]) => x * x + 2 * y * y + Math.exp(z);
      const rows = { fn: ([x, y, z]) => [x + y + z, x * y - z], equals: [3, 0.5] };
      const once = minimize(objective, [1, 1, 1], { constraints: [rows] });
      const twice = minimize(objective, [1, 1, 1], { constraints: [rows, rows] });
      assertOptimal(twice, once.x, once.objective);
      const [a, b, c, d] = twice.multipliers.constraints;
      assertClose([a + c, b + d], once.multipliers.constraints, 1e-5);
    });

    test("a fixed variable", () => {
      const objective = ([x, y]) => 0.4 * x * x + 0.6 * x * y + 0.85 * y * y - 5 * y;
      assertOptimal(
        minimize(objective, [0, 0], { lower: [0, -Infinity], upper: [0, Infinity] }),
        [0, 50 / 17],
        -125 / 17,
      );
    });

    test("nothing free", () => {
      const result = minimize(([a, b, c, d]) => a ** 3 + b * b + c * d, [1, 2, 3, 4], { lower: 5, upper: 5 });
      assertOptimal(result, [5, 5, 5, 5], 175);
      assert.equal(result.iterations, 0);
    });

    test("a huge gradient", () => {
      assertOptimal(
        minimize(([x]) => -1e8 * x, [0], { lower: -1, upper: 1 }),
        [1],
        -1e8,
        1e-9,
      );
    });

    test("a tiny objective is no reason to return the start", () => {
      const { status, x } = leastSquares(([x]) => [x - 1e-12], [1.1e-12], { lower: 0 });
      assert.equal(status, "optimal");
      assertClose(x[0] * 1e12, 1, 1e-6);
    });

    test("curves that do not meet are infeasible", () => {
      assert.equal(findRoot(([x, y]) => [y - Math.exp(x), x - y * y], [0, 0]).status, "infeasible");
      const nearest = leastSquares(([x, y]) => [y - Math.exp(x), x - y * y], [0, 0]);
      assertOptimal(nearest, [-0.073562, 0.538168], 0.2847157 / 2);
    });

    test("unbounded, long before the iteration limit", () => {
      const { status, iterations } = minimize(([x]) => x, [0]);
      assert.equal(status, "unbounded");
      assert.ok(iterations < 200, `${iterations} iterations`);
    });

    test("duals are the objective's rates of change, for min and max alike", () => {
      const fn = ([x]) => x;
      assertClose(minimize(fn, [3], { constraints: [{ fn, lower: 1 }] }).multipliers.constraints, [1], 1e-6);
      assertClose(maximize(fn, [0], { constraints: [{ fn, upper: 1 }] }).multipliers.constraints, [1], 1e-6);
      assertClose(minimize(fn, [3], { lower: 1 }).multipliers.bounds, [1], 1e-6);
      assertClose(maximize(fn, [0], { upper: 1 }).multipliers.bounds, [1], 1e-6);
    });

    test("duals at a vertex", () => {
      const result = minimize(([, z]) => z, [1, 2], { constraints: [{ fn: ([x, z]) => [x - z, -x - z], upper: 0 }] });
      assertOptimal(result, [0, 0], 0);
      assertClose(result.multipliers.constraints, [-0.5, -0.5], 1e-6);
    });

    test("a warm start from a stored result takes at most one iteration", () => {
      const constraints = [{ fn: ([x, y]) => x * x + y * y, upper: 1 }];
      const first = minimize(rosenbrock, [-1.2, 1], { constraints });
      const again = minimize(rosenbrock, [-1.2, 1], { constraints, warmStart: JSON.parse(JSON.stringify(first)) });
      assertOptimal(again, first.x, first.objective);
      assert.ok(again.iterations <= 1, `${again.iterations} iterations`);
    });

    test("a time limit on a large model gives the best point so far", () => {
      const chain = (x) =>
        x.slice(1).reduce((sum, next, i) => sum + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
      const start = new Array(3000).fill(-1.2);
      const result = minimize(chain, start, { timeLimit: 0.1 });
      assert.equal(result.status, "time-limit");
      assertClose(result.objective, chain(result.x));
      assert.ok(result.objective <= chain(start) * (1 + 1e-12));
    });

    const fit = (model, data, start) => {
      const result = tamis.fit(source === "traced" ? model : (t, x) => model(t, x), data, start);
      assert.equal(result.derivatives[0].source, source);
      return result;
    };

    test("a sine is fitted from a start in another valley", () => {
      const x = Array.from({ length: 1000 }, (_, i) => (2 * Math.PI * i) / 1000);
      const result = fit((t, [a, b]) => a * Math.sin(b * t), { x, y: x.map((t) => 2 * Math.sin(2 * t)) }, [1, 1]);
      const sign = Math.sign(result.x[0]);
      assertOptimal(result, [2 * sign, 2 * sign], 0, 1e-10);
    });

    test("a parameter whose best value is 0 has the standard error of the exact Jacobian", () => {
      // At (2, 0) the Jacobian's columns are 1 and 2t, and the residuals' squares sum to 4 with 3 degrees of freedom.
      const result = fit((t, [a, b]) => a * Math.exp(b * t), { x: [-2, -1, 0, 1, 2], y: [1, 3, 2, 3, 1] }, [1, 1]);
      assertOptimal(result, [2, 0], 2, 1e-8);
      assertClose(result.standardErrors, [Math.sqrt(4 / 3 / 5), Math.sqrt(4 / 3 / 40)], 1e-8);
    });

    test("several starts find the lowest of several minima", () => {
      const goldsteinPrice = ([x, y]) =>
        (1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
        (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y));
      assertOptimal(minimize(goldsteinPrice, [1.5, 0.5], { lower: -2, upper: 2, starts: 12 }), [0, -1], 3);
    });
  });
}
