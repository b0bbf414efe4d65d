import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { selectCases } from "../../bench/cases.js";
import { checkSolFile, objectionTo } from "../../bench/peer.js";
import { readNlFile } from "../../src/cli/model-file.js";
import { normInfinity } from "../../src/linalg/vector.js";
import { compileModel } from "../../src/problem/compile-model.js";
import { scratchFiles, tamis } from "../support/command-line.js";

const file = scratchFiles();

/** The size of the objective's gradient at the point in a .sol file. The peer's residuals are not scaled by it. */
async function gradientSize(path, solution) {
  const { functions, start } = compileModel(await readNlFile(path));
  const lines = solution.slice(0, solution.indexOf("\nobjno")).split("\n");
  const gradient = new Float64Array(start.length);
  functions.gradient(Float64Array.from(lines.slice(-start.length), Number), gradient);
  return Math.max(1, normInfinity(gradient));
}

for (const { name, path } of selectCases(["nl"], { class: "solve" })) {
  test(`ipopt-nl --check accepts the .sol file for ${name}`, async () => {
    symlinkSync(path, file(`${name}.nl`));
    const { code, error } = await tamis(file(name), "-AMPL", "time_limit=60");
    assert.equal(code, 0, error);
    const solution = readFileSync(file(`${name}.sol`), "utf8");
    const check = checkSolFile(path, file(`${name}.sol`));
    assert.equal(check.solveResultNum, 0, solution.slice(0, 300));
    assert.equal(objectionTo(Number(/objective (\S+)/.exec(solution)[1]), check), "");
    // A dual of the wrong sign would leave a residual as large as the gradient.
    const residual = Math.max(check.stationarity ?? Infinity, check.complementarity ?? Infinity);
    assert.ok(residual <= 1e-3 * (await gradientSize(path, solution)), JSON.stringify(check));
  });
}
