import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { lowerTriangle, meshKkt, meshMatrix, randomKkt } from "../../../test/support/symmetric-systems.js";
import { TamisError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import { createScriptKernels, createSimdKernels } from "../kernels/kernels.js";
import { emptyPattern, rowIndices } from "../sparse-matrix.js";
import { multiplyLower } from "../symmetric-matrix.js";
import { analyzeSymmetric } from "./analyze.js";
import { DenseFactorization } from "./dense-factorization.js";
import { SparseFactorization } from "./sparse-factorization.js";

const sparse = (createKernels) => (pattern) =>
  new SparseFactorization(pattern, { checkpoint() {}, pivotThreshold: 1e-4, zeroTolerance: 1e-13, createKernels });
const backends = {
  dense: (pattern) => new DenseFactorization(pattern, 1e-13),
  WebAssembly: sparse(createSimdKernels),
  JavaScript: sparse(createScriptKernels),
};

/** Solves a consistent system and checks A·x against b, with and without refinement. */
function assertSolves(factorization, matrix, tolerance = 1e-9) {
  const random = new Random(7);
  const target = multiplyLower(
    matrix,
    Float64Array.from({ length: matrix.rows }, () => random.normal()),
  );
  const x = target.slice();
  factorization.solve(x);
  assertClose(multiplyLower(matrix, x), target, 1e4 * tolerance, "unrefined");
  assert.ok(factorization.solveRefined(target, x) < 1e-13);
  assertClose(multiplyLower(matrix, x), target, tolerance, "refined");
}

for (const [name, prepare] of Object.entries(backends)) {
  describe(name, () => {
    test("a hand-worked KKT system", () => {
      // min x² + y² subject to x + y = 2: x = y = 1, with multiplier −2.
      const matrix = lowerTriangle(3, (add) => {
        for (const i of [0, 1]) {
          add(i, i, 2);
          add(2, i, 1);
        }
      });
      const factorization = prepare(matrix);
      assert.deepEqual(factorization.factor(matrix.values), { positive: 2, negative: 1, zero: 0 });
      const vector = Float64Array.of(0, 0, 2);
      factorization.solveRefined(vector, vector);
      assertClose(vector, [1, 1, -2], 1e-15);
    });

    test("empty and zero matrices", () => {
      for (const size of [0, 1, 5]) {
        const matrix = lowerTriangle(size, () => {});
        const factorization = prepare(matrix);
        assert.deepEqual(factorization.factor(matrix.values), { positive: 0, negative: 0, zero: size });
        const x = new Float64Array(size);
        // No x solves 0·x = 1, and the residual says so.
        assert.equal(factorization.solveRefined(new Float64Array(size).fill(1), x), Math.min(size, 1));
        assertClose(x, new Float64Array(size), 0);
      }
    });

    test("dependent constraints are counted as zero pivots", () => {
      for (let seed = 0; seed < 40; seed++) {
        const random = new Random(seed);
        const positive = 2 + random.integer(60);
        const [negative, zero] = [1 + random.integer(positive), random.integer(5)];
        const matrix = randomKkt(random, positive, negative, zero);
        const factorization = prepare(matrix);
        assert.deepEqual(factorization.factor(matrix.values), { positive, negative, zero }, `seed ${seed}`);
        assertSolves(factorization, matrix);
      }
    });

    test("barrier terms from 1e-20 to 1e20 keep the inertia", () => {
      for (let seed = 0; seed < 20; seed++) {
        const random = new Random(seed);
        let column = 0;
        // The tiniest terms go to variables that the constraints determine. Elsewhere they would leave
        // directions whose curvature is below rounding error, and the matrix would be numerically singular.
        const matrix = randomKkt(
          random,
          50,
          20,
          0,
          () => 10 ** (column++ < 20 ? random.uniform(-20, 0) : random.uniform(-8, 20)),
        );
        const factorization = prepare(matrix);
        assert.deepEqual(factorization.factor(matrix.values), { positive: 50, negative: 20, zero: 0 }, `seed ${seed}`);
        assertSolves(factorization, matrix, 1e-7);
      }
    });

    test("a shifted Laplacian has the inertia of its known eigenvalues", () => {
      const side = 13;
      const line = Array.from({ length: side }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (side + 1)));
      const eigenvalues = line.flatMap((a) => line.map((b) => a + b));
      const mesh = meshMatrix(side, 2);
      const factorization = prepare(mesh);
      // One analysis serves every shift. At 4 the diagonal vanishes and 13 eigenvalues are zero.
      for (const shift of [0, 0.9, 3.999, 4, 6.3, 9]) {
        const matrix = { ...mesh, values: mesh.values.map((value) => (value > 0 ? value - shift : value)) };
        const positive = eigenvalues.filter((value) => value > shift + 1e-9).length;
        const negative = eigenvalues.filter((value) => value < shift - 1e-9).length;
        assert.deepEqual(factorization.factor(matrix.values), { positive, negative, zero: 169 - positive - negative });
        assertSolves(factorization, matrix);
      }
    });

    test("a full matrix with a zero diagonal, wider than a panel", () => {
      const random = new Random(3);
      const matrix = lowerTriangle(150, (add) => {
        for (let i = 0; i < 75; i++) for (let j = 0; j < 75; j++) add(2 * i, 2 * j + 1, random.normal());
      });
      const factorization = prepare(matrix);
      assert.deepEqual(factorization.factor(matrix.values), { positive: 75, negative: 75, zero: 0 });
      assertSolves(factorization, matrix);
    });

    test("values that are not finite give no solution, and leave no trace", () => {
      const matrix = meshMatrix(4, 2);
      const factorization = prepare(matrix);
      for (const value of [NaN, Infinity]) {
        assert.equal(factorization.factor(matrix.values.with(5, value)).zero, 16);
        assert.equal(factorization.solveRefined(new Float64Array(16).fill(1), new Float64Array(16)), Infinity);
      }
      assert.equal(factorization.factor(matrix.values).positive, 16);
      assert.equal(factorization.solveRefined(new Float64Array(16).fill(NaN), new Float64Array(16)), Infinity);
      assertSolves(factorization, matrix);
    });
  });
}

test("dense and sparse pivoting agree on singular arrow matrices", () => {
  for (const seed of [52, 292, 302]) {
    const random = new Random(seed);
    const size = 1 + random.integer(120);
    const diagonalShare = random.uniform();
    const matrix = lowerTriangle(size, (add) => {
      for (let i = 0; i < size; i++) {
        if (random.uniform() < diagonalShare) add(i, i, random.normal());
        for (let k = random.integer(4); k > 0; k--) add(i, random.integer(8), random.normal());
      }
    });
    const inertia = backends.WebAssembly(matrix).factor(matrix.values);
    assert.ok(inertia.zero > 0);
    assert.deepEqual(backends.dense(matrix).factor(matrix.values), inertia, `seed ${seed}`);
  }
});

test("both builds agree on a three-dimensional KKT system that needs dissection", () => {
  const matrix = meshKkt(13, 3, 1e-6);
  const sizes = [backends.WebAssembly, backends.JavaScript].map((prepare) => {
    const factorization = prepare(matrix);
    assert.deepEqual(factorization.factor(matrix.values), { positive: 2197, negative: 2197, zero: 0 });
    assertSolves(factorization, matrix);
    return factorization.factorSize;
  });
  assert.equal(sizes[0], sizes[1]);
});

test("a band with a dense border and a zero block has linear fill", () => {
  const size = 5000;
  const matrix = lowerTriangle(2 * size + 2, (add) => {
    for (let i = 0; i < size; i++) {
      add(size + i, i, 3);
      if (i > 0) add(size + i, i - 1, -1);
      add(2 * size, i, Math.sin(i));
      add(2 * size + 1, size + i, Math.cos(i));
    }
  });
  const factorization = analyzeSymmetric(matrix);
  assert.deepEqual(factorization.factor(matrix.values), { positive: size + 1, negative: size + 1, zero: 0 });
  assertSolves(factorization, matrix);
  assert.ok(factorization.factorSize < 12 * matrix.rows);
});

test("many weak rows over a few columns do not make a dense front", () => {
  const random = new Random(1);
  const matrix = lowerTriangle(4003, (add) => {
    for (let i = 0; i < 4003; i++) add(i, i, i < 3 ? 1 : -1e-8);
    for (let i = 3; i < 4003; i++) for (let j = 0; j < 3; j++) add(i, j, random.normal());
  });
  const factorization = analyzeSymmetric(matrix);
  assert.deepEqual(factorization.factor(matrix.values), { positive: 3, negative: 4000, zero: 0 });
  assert.ok(factorization.factorSize < 12 * matrix.rows);
});

test("diagonals that vanish after the analysis lead to a new one, as good as a fresh start", () => {
  const weak = meshKkt(10, 3, 0);
  const pattern = lowerTriangle(2000, (add) => {
    for (const [k, row] of rowIndices(weak).entries()) add(row, weak.columnIndex[k], weak.values[k]);
    for (let i = 0; i < 2000; i++) add(i, i, i < 1000 ? 9 : -9);
  });
  const matrix = { ...pattern, values: pattern.values.map((value) => (Math.abs(value) === 9 ? 0 : value)) };
  const [reused, fresh] = [analyzeSymmetric(pattern), analyzeSymmetric(pattern)];
  fresh.factor(matrix.values);
  reused.factor(pattern.values);
  reused.factor(matrix.values);
  assert.ok(reused.factorSize > fresh.factorSize);
  for (let k = 0; k < 12; k++) reused.factor(matrix.values);
  assert.equal(reused.factorSize, fresh.factorSize);
  assertSolves(reused, matrix);
});

test("tightening comes to an end, and the system is still solved", () => {
  const matrix = randomKkt(new Random(5), 120, 80, 0);
  const factorization = analyzeSymmetric(matrix);
  assert.deepEqual(
    [1, 2, 3].map(() => factorization.tightenPivoting()),
    [true, true, false],
  );
  factorization.factor(matrix.values);
  assertSolves(factorization, matrix);
});

test("a checkpoint may throw at any stage, and the factorization stays usable", () => {
  const matrix = meshKkt(15, 3, 1);
  let allowed = 0;
  const factorization = analyzeSymmetric(matrix, {
    checkpoint() {
      if (allowed-- === 0) throw new Error("time is up");
    },
  });
  for (const calls of [0, 1, 0]) {
    allowed = calls;
    assert.throws(() => {
      for (let k = 0; k < 9; k++) factorization.factor(matrix.values);
    }, /time is up/);
  }
  assert.equal(factorization.factor(matrix.values).negative, 3375);
  assertSolves(factorization, matrix);
});

test("running out of memory is a TamisError that names the system", () => {
  const isOutOfMemory = (pattern) => (error) => error instanceof TamisError && pattern.test(error.message);
  assert.throws(() => analyzeSymmetric(emptyPattern(1e8, 1e8)), isOutOfMemory(/order 100000000: it needs at least/));
  // No threshold can save 30,000 constraints on one variable from all being delayed to one front.
  const matrix = lowerTriangle(30001, (add) => {
    for (let i = 0; i <= 30000; i++) add(i, 0, 1);
  });
  assert.throws(() => analyzeSymmetric(matrix).factor(matrix.values), isOutOfMemory(/Out of memory.*order 30001/));
});
