import assert from "node:assert/strict";
import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertClose } from "../../test/support/assertions.js";
import { CORNER_NL, projectPath, scratchFiles, TANK, tamis } from "../../test/support/command-line.js";
import { solve } from "../index.js";
import { METHODS } from "../methods/registry.js";
import { readModelFile } from "../node.js";
import { separateWords, TEXT_OPTIONS } from "./text-options.js";

const file = scratchFiles();
const corner = file("corner.nl", CORNER_NL);
file("corner.col", "width\nde\u001b[2Jpth\n");
file("corner.row", "cap\ncost\n");
const json = async (...args) => JSON.parse((await tamis(...args, "--json")).out);
const library = `import { formula, model } from "${pathToFileURL(projectPath("src/index.ts"))}";\n`;

test("--json prints the result and nothing else", async () => {
  const { out, error, code } = await tamis("solve", corner, "--json");
  const result = JSON.parse(out);
  assert.deepEqual([result.status, code, error], ["optimal", 0, ""]);
  assertClose([...result.x, result.objective], [1, 0, 8], 1e-6);
  assertClose([...result.multipliers.constraints, ...result.multipliers.bounds], [-4, 0, 4], 1e-6);
  assert.ok(result.readSeconds > 0);
});

test("with --json, a log that is asked for goes to standard error", async () => {
  const { out, error } = await tamis("solve", corner, "--json", "--print-level", "1");
  assert.equal(JSON.parse(out).status, "optimal");
  assert.match(error, /iter +objective/);
});

test("people get a log and a summary with names, in which control characters are inert", async () => {
  const { out } = await tamis("solve", corner);
  assert.match(out, /iter +objective/);
  assert.match(out, /^de\\u001b\[2Jpth +0 +>= 0 +4$/m);
  assert.match(out, /^cap +1 +<= 1 +-4$/m);
  assert.ok(!out.includes("\u001b"));
});

test("a limit gives exit code 1, and a saved result lets the solve go on", async () => {
  const saved = file("saved.json");
  assert.equal((await tamis("solve", TANK, "--iteration-limit", "2")).code, 1);
  const cold = await json("solve", TANK, "--save", saved);
  assert.deepEqual(JSON.parse(readFileSync(saved, "utf8")), cold);
  const warm = await json("solve", TANK, "--warm-start", saved, "--iteration-limit", "2");
  assert.equal(warm.status, "optimal");
  assert.deepEqual(
    readdirSync(file("")).filter((name) => name.endsWith(".tmp")),
    [],
  );
});

test("saving through a link keeps the link", async () => {
  symlinkSync(file("target.json", "old"), file("link.json"));
  await tamis("solve", corner, "--save", file("link.json"));
  assert.ok(lstatSync(file("link.json")).isSymbolicLink());
  assert.equal(JSON.parse(readFileSync(file("target.json"), "utf8")).status, "optimal");
});

test("a report keeps names as text", async () => {
  file("marked.col", "<script>alert(1)</script>\ny\n");
  await tamis("solve", file("marked.nl", CORNER_NL), "--report", file("report.html"));
  const page = readFileSync(file("report.html"), "utf8");
  assert.ok(page.includes("&#60;script&#62;alert") && page.includes("\\u003cscript>alert"));
  assert.ok(!page.includes("<script>alert"));
});

test("bad input gives exit code 2, its cause and no stack trace", async () => {
  const cases = [
    [["solve", file("absent.nl")], /absent\.nl: no such file/],
    [["solve", file("notes.txt", "")], /must end in \.nl, \.SIF/],
    [["solve", file("cut.nl", CORNER_NL.slice(0, 130))], /cut\.nl, line \d+/],
    [["solve", corner, "--tolerance", "abc"], /--tolerance must be a number .* "abc"/],
    [["solve", corner, "--time-limt", "1"], /Did you mean --time-limit/],
    [["solve", corner, "--method", "filter-sq"], /Did you mean "filter-sqp"/],
    [["solve", corner, "--option", "radius=1"], /Unknown option "radius".*that method to be named/],
    [["solve", corner, "--param", "N=1"], /has no parameters/],
    [["solve", TANK, "--param", "VOLUME"], /--param takes NAME=VALUE/],
    [["solve", TANK, "--param", "VOLUME="], /--param VOLUME must be a number/],
    [["solve", corner, "--save", file("absent/result.json")], /Cannot write/],
    [["solve", corner, "--warm-start", file("short.json", '{"x":[1]}')], /short\.json: x must have length 2/],
    [["solve", corner, "--warm-start", file("later.json", '{"format":2}')], /has format 2/],
    [["solve", corner, "--warm-start", file("text.json", "x = 1")], /text\.json is not a result in JSON/],
    [["solve", file("throws.mjs", "\nthrow new Error('no data');")], /throws\.mjs, line 2: no data/],
    [["solve", file("number.mjs", "export default 3;")], /number\.mjs: the default export must be a model/],
    [["convert", TANK, file("tank.txt")], /must end in \.nl/],
    [[corner], /A command comes before the file, as in: tamis solve .*\.nl/],
    [["solve", file("data.csv", "")], /use "tamis fit"/],
    [[TANK, "-AMPL"], /reads a \.nl file\. "tamis convert" writes one/],
    [["slove"], /Did you mean solve/],
    [[], /Usage: tamis/],
  ];
  for (const [args, cause] of cases) {
    const { out, error, code } = await tamis(...args);
    assert.match(error, cause);
    assert.doesNotMatch(error, /^ +at /m);
    assert.deepEqual([code, out], [2, ""]);
  }
});

test("--option reaches the method, which checks it", async () => {
  const [name] = Object.keys(METHODS[0].options);
  const { error } = await tamis("solve", corner, "--method", METHODS[0].id, "--option", `${name}=neither`);
  assert.match(error, new RegExp(`The option ${name} must be`));
});

test("every option with a text form has a flag, and is in the manual", async () => {
  const { out, code } = await tamis("solve", "--help");
  const manual = readFileSync(projectPath("docs/command-line.md"), "utf8");
  assert.equal(code, 0);
  for (const name of Object.keys(TEXT_OPTIONS)) {
    const flag = new RegExp(`--(no-)?${separateWords(name, "-")}\\b`);
    assert.match(out, flag);
    assert.match(manual, flag);
  }
});

test("a module may export a model, or a function of the parameters", async () => {
  const build = `const m = model(), x = m.variable("x"); m.minimize(formula\`(\${x} - \${target}) ** 2\`);`;
  const plain = file("plain.mjs", `${library}const target = 2; ${build} export default m;`);
  const sized = file("sized.mjs", `${library}export default ({ target = 1 }) => { ${build} return m; };`);
  assertClose((await json("solve", plain)).x, [2], 1e-6);
  assertClose((await json("solve", sized, "--param", "target=7")).x, [7], 1e-6);
  assert.match((await tamis("solve", sized, "--param", "traget=7")).error, /does not use a parameter "traget"/);
});

test("check gives the figures at the start (0, 1)", async () => {
  const { n, m, objective, gradientNorm, hessianNorm, jacobianNorm } = await json("check", corner);
  assertClose(
    [n, m, objective, gradientNorm, hessianNorm, jacobianNorm],
    [2, 1, 18, Math.hypot(6, 6), Math.hypot(2, 2), 1],
    1e-12,
  );
});

test("a converted file has the same answer and names", async () => {
  await tamis("convert", TANK, file("tank.nl"), "--param", "VOLUME=20");
  const converted = readModelFile(file("tank.nl"));
  const original = solve(readModelFile(TANK, { parameters: { VOLUME: 20 } }));
  assertClose(solve(converted).objective, original.objective, 1e-6);
  assert.deepEqual(converted.variableNames(), ["radius", "height"]);
});

test("methods lists auto and the registry", async () => {
  const listed = await json("methods");
  assert.deepEqual(
    listed.map(({ id }) => id),
    ["auto", ...METHODS.map(({ id }) => id)],
  );
  assert.ok(listed.every(({ accepts, reference }) => accepts.length > 0 && reference.length > 0));
});

test("compare runs the methods that accept the model, and no others", async () => {
  const requested = (await json("compare", TANK, "--iteration-limit", "1")).map((run) => run.requested);
  for (const { id } of METHODS) {
    const { code } = await tamis("solve", TANK, "--method", id, "--iteration-limit", "1");
    assert.equal(requested.includes(id), code !== 2, id);
  }
  const { out, code } = await tamis("compare", corner, TANK, "--methods", "filter-sqp,interior-point");
  assert.equal(out.match(/ optimal /g).length, 4);
  assert.equal(code, 0);
});

test("a result saved in format 1 still opens, with its point and multipliers", async () => {
  const saved = projectPath("test/fixtures/result-1.json");
  const { x, multipliers } = JSON.parse(readFileSync(saved, "utf8"));
  const resumed = await json("solve", TANK, "--warm-start", saved, "--method", "interior-point");
  assert.deepEqual([resumed.status, resumed.iterations], ["optimal", 0]);
  assertClose([...resumed.x, ...resumed.multipliers.constraints], [...x, ...multipliers.constraints], 1e-12);
});

test("--timing splits the time into phases that add up, on standard error", async () => {
  const { out, error } = await tamis("solve", TANK, "--json", "--timing");
  assert.equal(JSON.parse(out).status, "optimal");
  const rows = error
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(/ +/));
  assert.equal(
    rows.map(([phase]) => phase).join(" "),
    "start-up reading compiling ordering factoring solving evaluating rest total",
  );
  const seconds = rows.map(([, value]) => Number(value));
  assertClose(
    seconds.pop(),
    seconds.reduce((a, b) => a + b),
    0.005,
  );
});
