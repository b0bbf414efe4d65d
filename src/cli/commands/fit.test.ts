import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { scratchFiles, tamis } from "../../../test/support/command-line.js";
import { workbook } from "../../../test/support/workbooks.js";

const file = scratchFiles();
// The least-squares line is 0.9 + 1.4x, and the slope's variance is 0.42.
const LINE = file("line.csv", "x,y,w\n0,1,1\n1,3,1\n2,2,0\n3,6,1\n");

async function fit(path, model, ...flags) {
  const { code, out, error } = await tamis("fit", path, "--model", model, "--json", ...flags);
  assert.equal(code, 0, error + out);
  return { ...JSON.parse(out), error };
}

test("the summary has the parameters with errors and intervals", async () => {
  const { code, out } = await tamis("fit", LINE, "--model", "y = a + b*x", "--start", "a=1,b=1", "--confidence", "0.5");
  assert.equal(code, 0);
  assert.match(out, /50% low.*\na .*\nb +1\.4 +0\.6481 +0\.8708 +1\.929\n/);
  assert.match(out, /4 used; 2 degrees of freedom/);
});

test("a transformed response, several predictors, awkward names and missing values", async () => {
  const rows = [
    [1, 2],
    [2, 1],
    [3, 5],
    [4, 3],
  ].map(([u, v]) => [u, v, Math.exp(1 - u / 2 + v / 4)].join(";").replace(".", ","));
  const path = file("names.csv", Buffer.from(`Run 7\ndébit;air speed;y\n${rows.join("\n")}\n5;;1\n`, "latin1"));
  const result = await fit(path, 'log(y) = a - b*débit + c*"air speed"');
  assertClose(Object.values(result.parameters), [1, 0.5, 0.25], 1e-12);
  assert.deepEqual([Object.keys(result.parameters), result.rows], [["a", "b", "c"], { used: 4, missing: 1 }]);
  assert.match(result.error, /line 7 with a missing value/);
});

test("weights, deviations, bounds and losses reach the fit", async () => {
  assertClose((await fit(LINE, "y = a + b*x", "--weights", "w")).x, [8 / 7, 23 / 14], 1e-12);
  assertClose((await fit(LINE, "y = a + b*x", "--upper", "b=1")).x, [1.5, 1], 1e-12);
  const two = await fit(file("sigma.csv", "y,s\n1,1\n6,2\n"), "y = a", "--sigma", "s", "--absolute-weights");
  assertClose([two.parameters.a, two.standardErrors[0] ** 2], [2, 0.8], 1e-12);
  const robust = await fit(
    file("outlier.csv", "y\n0\n1\n2\n2.25\n100\n"),
    "y = a",
    "--loss",
    "huber",
    "--loss-scale",
    "1",
  );
  assertClose(robust.x, [1.75], 1e-9);
});

test("starts are found for a far, narrow peak and for a frequency", async () => {
  const table = (name, step, fn) =>
    file(name, `x,y\n${Array.from({ length: 40 }, (_, i) => `${step(i)},${fn(step(i))}`).join("\n")}`);
  const peak = table(
    "peak.csv",
    (i) => 5000 + 10 * i,
    (x) => 2e-6 * Math.exp(-(((x - 5310) / 25) ** 2)),
  );
  const { x } = await fit(peak, "y = h*exp(-((x - m)/w)^2)");
  assertClose([x[0] * 1e6, x[1], x[2]], [2, 5310, 25], 1e-9);
  const wave = table(
    "wave.csv",
    (i) => i / 100,
    (t) => 3 * Math.sin(70 * t),
  );
  assertClose((await fit(wave, "y = a*sin(b*x)")).x, [3, 70], 1e-9);
});

test("each table option has its flag", async () => {
  const path = file("open.txt", "a|b\nx|y\n1|1,000\n2|2,000\n3|-999\n");
  const refused = await tamis("fit", path, "--model", "y = k*x");
  assert.match(refused.error, /--decimal/);
  const flags = ["--decimal", "point", "--missing", "-999", "--delimiter", "pipe", "--header-line", "2"];
  assertClose((await fit(path, "y = k*x", ...flags)).x, [1000], 1e-12);
  assert.match((await tamis("fit", path, "--model", "y = k*x", "--sheet", "2")).error, /--sheet is for .xlsx/);
});

test("standard input is read", async (context) => {
  context.mock.getter(process, "stdin", () => Readable.from([Buffer.from("x y\n1 2\n"), Buffer.from("2 4\n")]));
  assertClose((await fit("-", "y = k*x")).x, [2], 1e-12);
});

test("fitted values and residuals are written by line", async () => {
  await fit(LINE, "2*y = a + b*x", "--output", file("out.csv"));
  const [header, first] = readFileSync(file("out.csv"), "utf8").split("\n");
  assert.equal(header, "line,y,x,observed,fitted,residual");
  assertClose(first.split(",").map(Number), [2, 1, 0, 2, 1.8, 0.2], 1e-12);
});

test("a report holds the parameters", async () => {
  await fit(LINE, "y = a + steepness*x", "--report", file("fit.html"));
  assert.match(readFileSync(file("fit.html"), "utf8"), /"steepness","1\.4"/);
});

test("an undefined model exits 1 and names the line", async () => {
  const { code, out } = await tamis("fit", LINE, "--model", "y = a*log(x)");
  assert.equal(code, 1);
  assert.match(out, /evaluation-error.*line 2/);
});

test("bad input exits 2 with its cause", async () => {
  for (const [model, flags, message] of [
    ["log(x) = a*y", [], /line\.csv.*2.*left side is undefined where "x" is 0/],
    ["y = a*x", ["--sigma", "w"], /4.*standard deviation must be above 0/],
    ["y = a*x", ["--sigma", "w", "--weights", "w"], /not both/],
    ["y = a*x", ["--start", "a=1,5"], /--start takes NAME=VALUE/],
    ["y = a*x", ["--start", "a=one"], /--start a must be a number/],
    ["y = a*x", ["--start", "a=1", "--start", "a=2"], /twice/],
    ["y = a*x", ["--lower", "q=1"], /no parameter "q"/],
    ["y = a*x", ["--lower", "a=2", "--upper", "a=1"], /lower bound of "a"/],
    ["y = a*x", ["--loss", "l2"], /--loss must be one of/],
    ["y = a*x", ["--loss-scale", "2"], /robust --loss/],
    ["y = a*x", ["--output", LINE], /would replace the data/],
  ]) {
    const { code, out, error } = await tamis("fit", LINE, "--model", model, ...flags);
    assert.deepEqual([code, out], [2, ""], error);
    assert.match(error, message);
  }
});

test("a sheet of a workbook is fitted, and its gaps are reported", async () => {
  // biome-ignore format: a table
  const book = workbook({
    May: [["x", "y"], [0, 0], [1, 1]],
    June: [["Run 7"], ["X", "flow rate"], [0, 1], [1, 3], [9, null], [2, 2], [3, 6]],
  });
  const { parameters, rows, error } = await fit(file("runs.XLSX", book), '"flow rate" = a + b*x', "--sheet", "June");
  assertClose([parameters.a, parameters.b], [0.9, 1.4], 1e-8);
  assert.deepEqual(rows, { used: 4, missing: 1 });
  assert.match(error, /Left out line 5/);
});
