// What a user gets: the packed tarball, installed into an empty folder outside the checkout.
import assert from "node:assert/strict";
import { execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { before, test } from "node:test";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { build, createLogger } from "vite";
import { parseLines } from "../support/batches.js";
import { projectPath, scratchFiles, TANK } from "../support/command-line.js";

const require = createRequire(import.meta.url);
const file = scratchFiles();
const installed = (path) => file(`node_modules/tamis/${path}`);
const read = (path) => readFileSync(installed(path), "utf8");
const packedFiles = () => readdirSync(installed("."), { recursive: true }).map((path) => path.replaceAll("\\", "/"));

// Without the variables by which the test runner and `npm run` would lead a child back to the checkout.
const env = { ...process.env, NODE_TEST_CONTEXT: undefined, NODE_PATH: undefined, npm_config_local_prefix: undefined };

function attempt(program, ...args) {
  return spawnSync(program, args, { cwd: file("."), env, encoding: "utf8", timeout: 300_000 });
}

function run(program, ...args) {
  const { status, stdout, stderr, error } = attempt(program, ...args);
  assert.equal(status, 0, `${program} ${args.join(" ")}\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}

const node = (...args) => run(process.execPath, ...args);
const TAMIS = file("node_modules/.bin/tamis");

/** An expression that gives "optimal 1.000,1.000". */
const ROSENBROCK = `[minimize(([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2, [-1.2, 1])]
  .map(({ status, x }) => status + " " + x.map((value) => value.toFixed(3)))[0]`;

let tarball: string;

before(() => {
  execSync(`npm pack --ignore-scripts --silent --pack-destination "${file(".")}"`, { cwd: projectPath(".") });
  [tarball] = readdirSync(file("."));
  file("package.json", '{ "private": true, "type": "module" }');
  run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`);
  copyFileSync(TANK, file("tank.SIF"));
});

test("publint has nothing to say", async () => {
  const bytes = new Uint8Array(readFileSync(file(tarball)));
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, strict: true });
  assert.deepEqual(
    messages.map((message) => formatMessage(message, pkg)),
    [],
  );
});

test("the dependencies are exactly the packages that the installed code imports", () => {
  const { preProcessFile } = require("typescript");
  const imported = packedFiles()
    .filter((path) => /^dist\/(?!bin\/|pages\/).*\.js$/.test(path))
    .flatMap((path) => preProcessFile(read(path), true, true).importedFiles)
    .filter(({ fileName }) => !fileName.startsWith(".") && !isBuiltin(fileName))
    .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0]);
  const { dependencies, peerDependencies } = JSON.parse(read("package.json"));
  assert.deepEqual(new Set(imported), new Set(Object.keys({ ...dependencies, ...peerDependencies })));
});

test("the tarball has no tests or sources, and each bundle keeps the licences of the code in it", () => {
  assert.deepEqual(
    packedFiles().filter((path) => /\.test\.|(?<!\.d)\.ts$/.test(path) && !path.startsWith("node_modules")),
    [],
  );
  assert.match(read("LICENSE"), /MIT/);
  for (const [path, licences] of [
    ["dist/bin/tamis.bundle.js.LICENSE.txt", ["commander/LICENSE", "leven/license"]],
    ["dist/pages/report.js", ["uplot/LICENSE"]],
    ["dist/pages/playground.html", ["uplot/LICENSE", "@codemirror/view/LICENSE"]],
  ]) {
    for (const licence of licences) {
      const text = readFileSync(projectPath(`node_modules/${licence}`), "utf8").replaceAll("\r", "");
      assert.ok(read(path).includes(text), `${path} lacks ${licence}`);
    }
  }
});

test("the executables solve, from their bundles and without them", () => {
  assert.equal(JSON.parse(run(TAMIS, "solve", "tank.SIF", "--json")).status, "optimal");
  run(TAMIS, "convert", "tank.SIF", "tank.nl");
  assert.match(run(file("node_modules/.bin/tamis-ipopt"), "tank", "-AMPL"), /Optimal Solution Found/);
  // This loads every command.
  assert.match(run(TAMIS, "--help"), /batch.*worker/s);
});

test("a batch runs a file and a module on threads, and writes its report", () => {
  file(
    "nearest.mjs",
    `import { formula, model } from "tamis";
    const m = model();
    m.minimize(formula\`(\${m.variable("x")} - 3)^2\`);
    console.log("not for standard output");
    export default m;`,
  );
  const out = run(TAMIS, "batch", "tank.SIF", "nearest.mjs", "--workers", "2", "--json", "--report", "report.html");
  assert.deepEqual(
    parseLines(out)
      .map(({ file, status }) => `${file} ${status}`)
      .sort(),
    ["nearest.mjs optimal", "tank.SIF optimal"],
  );
  assert.ok(readFileSync(file("report.html"), "utf8").includes("nearest.mjs"));
});

test("the playground serves its page", { timeout: 120_000 }, async (context) => {
  const server = spawn(TAMIS, ["playground", "--port", "0"], { cwd: file("."), env, stdio: ["ignore", "pipe", 2] });
  context.after(() => server.kill());
  const [greeting] = await once(server.stdout, "data");
  const response = await fetch(/http:\S+/.exec(greeting)[0]);
  assert.equal(response.status, 200);
  assert.match(await response.text(), /<title>Tamis playground<\/title>.*<script>/s);
});

test("the queue's packages are not installed, and asking for a queue says how to get them", () => {
  assert.deepEqual(
    ["bullmq", "ioredis"].filter((name) => existsSync(file(`node_modules/${name}`))),
    [],
  );
  const { status, stderr } = attempt(TAMIS, "worker", "--queue", "redis://127.0.0.1:1");
  assert.equal(status, 2);
  assert.match(stderr, /npm install bullmq/);
});

const USE = `console.log(${ROSENBROCK}, solve(readModelFile("tank.SIF")).status);
  solveBatch(["tank.SIF"]).then(([{ status }]) => console.log(status));`;

test("the library works from an ES module", () => {
  const imports = 'import { minimize, solve } from "tamis"; import { readModelFile, solveBatch } from "tamis/node";';
  // From a string, whose flags would stop a thread that inherited them.
  assert.equal(node("--input-type=module", "--eval", imports + USE), "optimal 1.000,1.000 optimal\noptimal\n");
});

test("and from require", { skip: !process.features.require_module && "needs Node 20.19 or later" }, () => {
  const imports = `const { minimize, solve } = require("tamis");
    const { readModelFile, solveBatch } = require("tamis/node");`;
  assert.equal(node(file("use.cjs", imports + USE)), "optimal 1.000,1.000 optimal\noptimal\n");
});

for (const [module, moduleResolution, extensions] of [
  ["nodenext", "nodenext", ["mts", "cts"]],
  ["esnext", "bundler", ["ts"]],
]) {
  test(`the types hold under ${moduleResolution} resolution, with no other package's types`, () => {
    const source = `import { minimize, type Result } from "tamis";
      import { type BatchRecord, solveBatch } from "tamis/node";
      export const result: Result = minimize(([x]) => x * x, [1]);
      export const records: Promise<BatchRecord[]> = solveBatch(["tank.SIF"], { workers: 2 });
      // @ts-expect-error
      minimize(([x]) => x * x, [1], { tolerance: "tight" });
      // @ts-expect-error
      solveBatch(["tank.SIF"], { workers: "two" });`;
    const files = extensions.map((extension) => file(`typed.${extension}`, source));
    const compilerOptions = { module, moduleResolution, target: "es2022", strict: true, noEmit: true, types: [] };
    file(
      "tsconfig.json",
      JSON.stringify({ files, compilerOptions: { ...compilerOptions, skipDefaultLibCheck: true } }),
    );
    node(require.resolve("typescript/bin/tsc"));
  });
}

test("Vite builds a page that solves, with nothing of Node's in it", async () => {
  mkdirSync(file("page"));
  file("page/index.html", '<script type="module" src="./main.js"></script>');
  file("page/main.js", `import { minimize } from "tamis"; console.log(${ROSENBROCK});`);
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const { output } = await build({
    root: file("page"),
    configFile: false,
    logLevel: "warn",
    customLogger: { ...createLogger("warn"), warn, warnOnce: warn },
    // With every method, the parser and the kernels, `minimize` takes about 600 kB, where Vite remarks on 500.
    build: { modulePreload: false, chunkSizeWarningLimit: 1000 },
  });
  assert.deepEqual(warnings, []);
  assert.equal(node(file(`page/dist/${output.find(({ isEntry }) => isEntry).fileName}`)), "optimal 1.000,1.000\n");
});
