import assert from "node:assert/strict";
import { linkSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { CORNER_NL, scratchFiles, TANK, tamis } from "../../test/support/command-line.js";

const file = scratchFiles();

test("no output replaces an input, a model or another output", async () => {
  const model = file("corner.nl", CORNER_NL);
  const [twin, out] = [file("twin.json"), file("out")];
  linkSync(model, twin);
  const fit = ["fit", file("line.csv", "x,y\n0,1\n1,3\n"), "--model", "y = a*x"];
  for (const [args, cause] of [
    [["solve", model, "--save", model], /--save .* would replace the model/],
    [["solve", model, "--report", twin], /--report .* would replace the model/],
    [["solve", model, "--save", out, "--report", out], /would replace the file of --save/],
    [["solve", model, "--save", ""], /--save needs the name of a file/],
    [["solve", model, "--save", `${out}/`], /the name of a folder/],
    [["solve", model, "--save", "--json"], /--save needs the name of a file, but was given "--json"/],
    [["convert", model, model], /would replace the model/],
    [["compare", "--report", model, TANK], /--report does not write \.nl files/],
    [["batch", "--report", model, TANK], /--report does not write \.nl files/],
    [["batch", model, "--out", out, "--report", out], /would replace the file of --out/],
    [[...fit, "--output", out, "--report", out], /would replace the file of --output/],
    [[...fit, "--output", file("fitted.xlsx")], /--output does not write \.xlsx files/],
  ]) {
    const printed = await tamis(...args);
    assert.match(printed.error, cause);
    assert.deepEqual([printed.code, printed.out], [2, ""]);
  }
  assert.equal(readFileSync(model, "utf8"), CORNER_NL);
});
