import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { projectPath, scratchFiles, TANK } from "../support/command-line.js";

const file = scratchFiles();
const { bin } = JSON.parse(readFileSync(projectPath("package.json"), "utf8"));
const run = (name, ...args) => execFileSync(process.execPath, [projectPath(bin[name]), ...args], { encoding: "utf8" });
const withSignals = { skip: process.platform === "win32", timeout: 60_000 };

/** Starts Node, calls `act` once an iteration has been printed, and waits for the end. */
async function whenIterating(args, act) {
  const child = spawn(process.execPath, args);
  const printed = { out: "", error: "" };
  let hasActed = false;
  child.stderr.on("data", (text) => (printed.error += text));
  child.stdout.on("data", (text) => {
    printed.out += text;
    if (hasActed || !/^ +1 /m.test(printed.out)) return;
    hasActed = true;
    act(child);
  });
  const [code] = await once(child, "close");
  return { ...printed, code };
}

const endless = (model) => [projectPath(bin.tamis), "solve", model, "--starts", "1000000"];

test("the bundles and the unbundled commands all start", () => {
  assert.match(run("tamis", "--version"), /^Tamis \d/);
  assert.match(run("tamis", "solve", "--help"), /--time-limit/);
  run("tamis", "convert", TANK, file("tank.nl"));
  assert.match(run("tamis-ipopt", file("tank"), "-AMPL"), /EXIT: Optimal Solution Found/);
});

test("what a module prints stays out of the JSON", () => {
  const source = `import { readModelFile } from "${pathToFileURL(projectPath("dist/node.js"))}";
    console.log("");
    export default readModelFile(${JSON.stringify(TANK)});`;
  assert.match(run("tamis", "solve", file("noisy.mjs", source), "--json"), /^\{"format":1,"status":"optimal"/);
});

test("Ctrl-C prints the best point so far", withSignals, async () => {
  const { out, error } = await whenIterating(endless(TANK), (child) => child.kill("SIGINT"));
  assert.match(out, /^radius +\d.*^Status +(aborted|optimal)/ms);
  assert.equal(error, "");
});

test("Ctrl-C breaks off work that never looks at a limit", withSignals, async () => {
  const from = (path) => JSON.stringify(pathToFileURL(projectPath(`dist/${path}.js`)));
  const script = `import { writeSync } from "node:fs";
    import { solveInterruptibly } from ${from("cli/interruptible")};
    import { readModelFile } from ${from("cli/model-file")};
    import { compileModel } from ${from("problem/compile-model")};
    const onIteration = ({ iteration }) => { writeSync(1, \` \${iteration} \\n\`); while (iteration === 1); };
    const result = solveInterruptibly(compileModel(await readModelFile(${JSON.stringify(TANK)})), { onIteration });
    console.log(result.status, result.iterations);`;
  const { out } = await whenIterating([file("stuck.mjs", script)], (child) => child.kill("SIGINT"));
  assert.match(out, /^aborted 1$/m);
});

test("an interrupted AMPL solve writes its .sol file and exits with 0", withSignals, async () => {
  const args = [projectPath(bin.tamis), file("tank"), "-AMPL", "starts=1000000", "print_level=1", "iteration_limit=2"];
  const { code } = await whenIterating(args, (child) => child.kill("SIGINT"));
  assert.equal(code, 0);
  assert.match(readFileSync(file("tank.sol"), "utf8"), /^Tamis.*^objno 0 40[03]$/ms);
});

test("a closed pipe ends the solve quietly", withSignals, async () => {
  const { error, code } = await whenIterating(endless(TANK), (child) => child.stdout.destroy());
  assert.equal(error, "");
  assert.ok(code === 0 || code === 1);
});
