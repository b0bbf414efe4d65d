import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { createContext, runInContext } from "node:vm";
import { buildSync } from "esbuild";
import { assertClose } from "../../../test/support/assertions.js";
import { lowerTriangle, meshKkt, meshMatrix } from "../../../test/support/symmetric-systems.js";
import { Random } from "../../support/random.js";
import { analyzeSymmetric } from "../ldl/analyze.js";
import { createScriptKernels, createSimdKernels } from "./kernels.js";

test("the update kernel matches its definition at every kind of edge", () => {
  const random = new Random(1);
  for (const create of [createSimdKernels, createScriptKernels]) {
    for (const [size, depth] of [
      [1, 1],
      [7, 5],
      [8, 3],
      [13, 2],
      [14, 47],
      [517, 3],
    ]) {
      const kernels = create({ checkpoint() {}, outOfMemory: assert.fail });
      const stride = size + 1;
      const length = (stride + 4) * (Math.max(size, 2 * depth) + 4);
      const addresses = [0, 1, 2, 3].map(() => kernels.allocate(8 * length));
      const [c, a, b] = addresses.map((address) => new Float64Array(kernels.memory.buffer, address, length));
      for (const factor of [a, b]) for (let k = 0; k < stride * depth; k++) factor[k] = random.normal();
      kernels.updateLower(...addresses.slice(0, 3), size, depth, stride, addresses[3]);
      let error = 0;
      for (let j = 0; j < size; j++) {
        for (let i = j; i < size; i++) {
          for (let t = 0; t < depth; t++) c[j * stride + i] += a[t * stride + i] * b[t * stride + j];
          error = Math.max(error, Math.abs(c[j * stride + i]));
        }
      }
      assertClose(error, 0, 1e-13, `order ${size}, depth ${depth}`);
    }
  }
});

test("a page that forbids generated code still factors large systems", () => {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL("../ldl/analyze.ts", import.meta.url))],
    bundle: true,
    write: false,
    globalName: "library",
  });
  const page = createContext({ atob, matrix: meshKkt(12, 2, 1) }, { codeGeneration: { strings: false, wasm: false } });
  assert.throws(() => runInContext("new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0))", page));
  const inertia = runInContext(`${outputFiles[0].text}; library.analyzeSymmetric(matrix).factor(matrix.values)`, page);
  assert.deepEqual({ ...inertia }, { positive: 144, negative: 144, zero: 0 });
});

function fill(matrix) {
  const factorization = analyzeSymmetric(matrix);
  assert.equal(factorization.factor(matrix.values).positive, matrix.rows);
  return factorization.factorSize;
}

test("a tree is ordered from its leaves, however it is numbered", () => {
  const random = new Random(2);
  const size = 3000;
  const label = (vertex) => (vertex * 1237) % size;
  const tree = lowerTriangle(size, (add) => {
    for (let vertex = 0; vertex < size; vertex++) {
      add(vertex, vertex, 100);
      if (vertex > 0) add(label(vertex), label(random.integer(vertex)), 1);
    }
  });
  // Two entries a row, and the zeros that merged fronts store.
  assert.ok(fill(tree) < 6 * size);
});

test("a square mesh has less than half the fill of its band", () => {
  assert.ok(fill(meshMatrix(70, 2)) < 70 ** 3 / 2);
});

test("dissection orders a cube with less fill than minimum degree alone", () => {
  // With dissection turned off, this factor has 1.32 million entries.
  assert.ok(fill(meshMatrix(22, 3)) < 1e6);
});
