// Generated code against the interpreter: node --import tsx bench/derivatives.ts [NAME [PARAMETER=VALUE ...]]
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { readSif } from "../src/formats/sif/read-sif.js";
import { filled } from "../src/linalg/vector.js";
import { compileModel } from "../src/problem/compile-model.js";
import type { AlgebraicModel } from "../src/problem/problem.js";
import { sharedPath } from "../test/support/reference-data.js";

/** The seconds for one round: objective, constraints, gradient, Jacobian and Hessian at a new point. */
export interface DerivativeTimes {
  readonly interpretedSeconds: number;
  readonly generatedSeconds: number;
  readonly ratio: number;
}

/** Times the two back ends in turn on a CUTEst problem, and keeps the best round of each. */
export function benchmarkDerivatives(
  name = "LUKVLE1",
  parameters: Record<string, number> = { N: 100_000 },
  rounds = 15,
): DerivativeTimes {
  const model = readSif(readFileSync(sharedPath("cutest", "sif", `${name}.SIF`)), { fileName: name, parameters });
  const interpreted = prepareRound(model, false);
  const generated = prepareRound(model, true);
  let interpretedSeconds = Infinity;
  let generatedSeconds = Infinity;
  for (let round = 1; round <= rounds; round++) {
    // Every variable moves, or the generated code would reuse the last round's sines and exponentials.
    const x = model.start.map((value, j) => value + 1e-3 * Math.sin(round + j));
    const slow = interpreted(x);
    const fast = generated(x);
    if (!Object.is(slow.checksum, fast.checksum)) throw new Error(`The two back ends disagree on ${name}.`);
    interpretedSeconds = Math.min(interpretedSeconds, slow.seconds);
    generatedSeconds = Math.min(generatedSeconds, fast.seconds);
  }
  return { interpretedSeconds, generatedSeconds, ratio: interpretedSeconds / generatedSeconds };
}

function prepareRound(model: AlgebraicModel, generateCode: boolean) {
  const { functions } = compileModel(model, { generateCode });
  const second = functions.hessian;
  if (!second) throw new Error("A compiled model has second derivatives.");
  const weights = filled(model.constraints.length, 1);
  const constraints = new Float64Array(weights.length);
  const gradient = new Float64Array(model.start.length);
  const jacobian = new Float64Array(functions.jacobianPattern.columnIndex.length);
  const hessian = second.allocate();
  return (x: Float64Array): { seconds: number; checksum: number } => {
    const start = performance.now();
    let checksum = functions.objective(x);
    functions.constraints(x, constraints);
    functions.gradient(x, gradient);
    functions.jacobian(x, jacobian);
    second.evaluate(x, 1, weights, hessian);
    const seconds = (performance.now() - start) / 1000;
    for (const values of [constraints, gradient, jacobian, hessian.lower.values]) {
      checksum = values.reduce((sum, value) => sum + value, checksum);
    }
    return { seconds, checksum };
  };
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [name, ...settings] = process.argv.slice(2);
  const parameters = Object.fromEntries(
    settings.map((text) => text.split("=")).map(([key, value]) => [key, Number(value)]),
  );
  const times = name ? benchmarkDerivatives(name, parameters) : benchmarkDerivatives();
  console.log(`interpreter     ${(1000 * times.interpretedSeconds).toFixed(2)} ms`);
  console.log(`generated code  ${(1000 * times.generatedSeconds).toFixed(2)} ms`);
  console.log(`ratio           ${times.ratio.toFixed(1)}`);
}
