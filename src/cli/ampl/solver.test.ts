import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { assertClose } from "../../../test/support/assertions.js";
import { CORNER_NL, capture, projectPath, scratchFiles, tamis } from "../../../test/support/command-line.js";
import { readNl } from "../../formats/nl/read-nl.js";
import { TamisError } from "../../support/errors.js";
import { exitCodeOf } from "../terminal.js";
import { IPOPT_DIALECT } from "./ipopt-dialect.js";
import { IPOPT_OPTIONS, translateOptions } from "./ipopt-options.js";
import { gatherSettings } from "./settings.js";
import { runAmplSolver } from "./solver.js";
import { TAMIS_DIALECT } from "./tamis-dialect.js";

const file = scratchFiles();
const ipopt = (...args) =>
  capture((terminal) => exitCodeOf(terminal, () => runAmplSolver(IPOPT_DIALECT, args, terminal)));
const solLines = (stub) => readFileSync(file(`${stub}.sol`), "utf8").split("\n");
const translate = (settings, source = CORNER_NL) => translateOptions(new Map(Object.entries(settings)), readNl(source));
const WITH_SUFFIXES = CORNER_NL.replace("C0", "S4 1 ipopt_zL_in\n1 4\nS5 1 scaling_factor\n0 10\nd1\n0 -4\nC0");

test("the .sol file has the layout that Pyomo's appsi reads by position", async () => {
  const { code } = await ipopt(file("a.pyomo.nl", CORNER_NL), "-AMPL");
  const lines = solLines("a.pyomo");
  assert.equal(code, 0);
  assert.match(lines[1], /Tamis.*Optimal Solution Found/);
  assert.deepEqual(lines.slice(2, 12), ["", "Options", "3", "1", "1", "0", "1", "1", "2", "2"]);
  assertClose(lines.slice(12, 15).map(Number), [-4, 1, 0], 1e-6);
  assert.deepEqual(lines.slice(15, 21), [
    "objno 0 0",
    "suffix 4 1 13 0 0",
    "ipopt_zU_out",
    "1 0",
    "suffix 4 1 13 0 0",
    "ipopt_zL_out",
  ]);
  assertClose(lines[21].split(" ").map(Number), [1, 4], 1e-6);
});

test("the empty name files that Pyomo writes are no error", async () => {
  file("unnamed.row", "");
  file("unnamed.col", "");
  assert.equal((await ipopt(file("unnamed.nl", CORNER_NL), "-AMPL")).code, 0);
});

test("a limit still writes the .sol file and exits with 0", async () => {
  file("b.nl", CORNER_NL);
  for (const [setting, code] of [
    ["iteration_limit=0", 400],
    ["time_limit=0", 401],
    ["evaluation_limit=1", 404],
  ]) {
    assert.equal((await tamis(file("b"), "-AMPL", setting)).code, 0);
    assert.ok(solLines("b").includes(`objno 0 ${code}`), setting);
  }
});

test("without -AMPL, only -s or wantsol writes a file", async () => {
  await ipopt(file("c.nl", CORNER_NL));
  assert.ok(!existsSync(file("c.sol")));
  await tamis(file("c"), "wantsol=1");
  await tamis("-s", file("d.nl", CORNER_NL));
  assert.ok(existsSync(file("c.sol")) && existsSync(file("d.sol")));
});

test("a misspelt key stops both executables, and no file is written", async () => {
  const model = file("e.nl", CORNER_NL);
  assert.match((await tamis(model, "-AMPL", "time_limt=1")).error, /Did you mean "time_limit"/);
  assert.match((await ipopt(model, "-AMPL", "max_itr=1")).error, /Did you mean "max_iter"/);
  assert.match((await ipopt(model, "-AMPL", "obj_scaling_factor=-1")).error, /To maximize/);
  assert.ok(!existsSync(file("e.sol")));
});

test("the version probes are answered", async () => {
  assert.match((await tamis("-v")).out, /^Tamis \d+\.\d+/);
  assert.match((await ipopt("--version")).out, /^Ipopt [\d.]+ .*Tamis/);
  assert.match((await tamis("-=")).out, /^time_limit +none/m);
});

test("the option file overrides the arguments, and those the environment", () => {
  const options = file("my options.opt", "\ufeff# tighter\r\nTOL 1d-9 # why\r\n\r\nc = 'file'\r\n");
  const environment = { x_options: 'a 1 b = 2 c=3 quoted="two words"' };
  const args = ["b=5", "c", "6", 'mu="adaptive"', `option_file_name=${options}`];
  assert.deepEqual(Object.fromEntries(gatherSettings("x", args, environment)), {
    a: "1",
    b: "5",
    c: "file",
    quoted: "two words",
    mu: "adaptive",
    tol: "1e-9",
  });
  assert.throws(
    () => gatherSettings("x", [`option_file_name=${file("bad.opt", "a 1\nb\n")}`], {}),
    /bad\.opt, line 2: .*"b" has no value/,
  );
});

test("any text gives settings or a TamisError", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab1d=\"' #\n-") });
  const property = fc.property(text, fc.array(text), (variable, args) => {
    try {
      return [...gatherSettings("x", args, { x_options: variable }).values()].every(
        (value) => typeof value === "string",
      );
    } catch (error) {
      return error instanceof TamisError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("Ipopt's options become ours", () => {
  const { options, ignored, printing } = translate({
    tol: "1e-8",
    constr_viol_tol: "1e-4",
    maxit: "7",
    max_cpu_time: "5",
    max_wall_time: "3",
    print_level: "0",
    hessian_approximation: "limited-memory",
    limited_memory_update_type: "sr1",
    method: "interior-point",
    mu_init: "1",
  });
  const { tolerance, feasibilityTolerance, iterationLimit, timeLimit, hessian, method } = options;
  assert.deepEqual(
    [tolerance, feasibilityTolerance, iterationLimit, timeLimit, hessian, method, printing.level, ignored],
    [1e-8, 1e-6, 7, 3, "limited-memory-sr1", "interior-point", 0, ["mu_init"]],
  );
});

test("suffixes are used by tamis unless it is told not to, and by tamis-ipopt when it is told to", () => {
  const own = (settings) => TAMIS_DIALECT.begin(new Map(Object.entries(settings)), readNl(WITH_SUFFIXES), {}).options;
  const asked = translate({ warm_start_init_point: "yes", nlp_scaling_method: "user-scaling" }, WITH_SUFFIXES).options;
  for (const { warmStart, constraintScale } of [own({}), asked]) {
    assert.deepEqual(
      [...warmStart.multipliers.constraints, ...warmStart.multipliers.bounds, ...constraintScale],
      [-4, 0, 4, 0.1],
    );
  }
  for (const options of [own({ warm_start: "0", user_scaling: "no" }), translate({}, WITH_SUFFIXES).options]) {
    assert.deepEqual([options.warmStart, options.constraintScale], [undefined, undefined]);
  }
});

test("tamis refuses integers, and tamis-ipopt relaxes them and says so", async () => {
  const model = file("integer.nl", CORNER_NL.replace(" 0 0 0 0 0\n", " 0 0 0 0 1\n"));
  assert.match((await tamis(model, "-AMPL")).error, /integer variables/);
  assert.match((await ipopt(model, "-AMPL")).error, /Ignoring the integrality of 1 variable/);
  assert.match(solLines("integer")[1], /Ignoring the integrality/);
});

test("the manual has every mapped option and every result code", () => {
  const manual = readFileSync(projectPath("docs/ampl.md"), "utf8").replace(/ +/g, " ");
  for (const name of Object.keys(IPOPT_OPTIONS)) assert.ok(manual.includes(`\`${name}\``), name);
  for (const [status, code] of Object.entries(TAMIS_DIALECT.codes))
    assert.ok(manual.includes(`\`${status}\` | ${code}`), status);
});
