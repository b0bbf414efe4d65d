import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const EXECUTABLE = fileURLToPath(new URL("../../dist/bin/tamis.cjs", import.meta.url));

/** For the first line of a module that a test writes outside the package. */
export const IMPORT_TAMIS = `import { formula, model, sum } from "${new URL("../../dist/index.js", import.meta.url)}";`;

/** Maximizes sin(3x) − (x − shift)²/10 + y·(2 − y) with x + y ≤ 4, which has several local maxima. */
export const WAVES_MODULE = `${IMPORT_TAMIS}
export default ({ shift = 0 }) => {
  console.log("building");
  const m = model();
  const y = m.variable("y", { lower: -3, upper: 3 });
  const x = m.variable("x", { lower: -5, upper: 5 });
  m.constraint("sum", formula\`\${x} + \${y} <= 4\`);
  m.maximize(formula\`sin(3 * \${x}) - (\${x} - \${shift})^2 / 10 + \${y} * (2 - \${y})\`);
  return m;
};`;

/** The chained Rosenbrock function, whose solution spreads along the chain by about one variable an iteration. */
export const CHAIN_MODULE = `${IMPORT_TAMIS}
const m = model();
const x = m.variables("x", 20_000, { start: -1.2 });
m.minimize(sum(x.length - 1, (i) => formula\`100 * (\${x[i + 1]} - \${x[i]}^2)^2 + (1 - \${x[i]})^2\`));
export default m;`;

/** Records in a fixed order and without their times: all that two runs must agree on. */
export function answers(records) {
  return records.map(({ seconds, readSeconds, ...rest }) => rest).sort((a, b) => a.key.localeCompare(b.key));
}

/** Parses whole lines of JSON. */
export function parseLines(text) {
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

/** Starts the built executable. `out` and `error` grow as it prints, and `ended` gives its exit code. */
export function startTamis(args, environment = {}) {
  const child = spawn(process.execPath, [EXECUTABLE, ...args], { env: { ...process.env, ...environment } });
  const run = { child, out: "", error: "", ended: once(child, "close").then(([code]) => code) };
  child.stdout.on("data", (text) => (run.out += text));
  child.stderr.on("data", (text) => (run.error += text));
  return run;
}

export async function runTamis(args, environment = {}) {
  const run = startTamis(args, environment);
  const code = await run.ended;
  return { out: run.out, error: run.error, code };
}

export async function waitFor(what, condition) {
  for (const deadline = Date.now() + 180_000; !(await condition()); await setTimeout(10)) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for ${what}.`);
  }
}
