import assert from "node:assert/strict";
import { test } from "node:test";
import { fitDatasets, fitWithoutStarts, readDatasets } from "../../bench/nist.js";
import { sharedPath } from "../support/reference-data.js";

const datasets = readDatasets(sharedPath("nist"));

for (const source of ["traced", "differences"]) {
  test(`${source}: all 54 of NIST's fits have 4 digits, and 9.5 on average`, () => {
    const fits = fitDatasets(datasets, source === "differences");
    assert.equal(fits.length, 54);
    for (const { name, result, digits, errorDigits } of fits) {
      assert.deepEqual([result.status, result.derivatives[0].source, result.warnings], ["optimal", source, []], name);
      assert.ok(digits >= 4, `${name}: ${digits} digits`);
      // Lanczos1's residuals are rounding noise, and its standard errors are made of them.
      assert.ok(errorDigits >= 4 || name.startsWith("Lanczos1"), `${name}: ${errorDigits} digits in the errors`);
    }
    const mean = fits.reduce((sum, { digits }) => sum + digits, 0) / fits.length;
    assert.ok(mean >= 9.5, `${mean} digits on average`);
  });
}

test("each formula reaches the certified sum of squares with no start", async () => {
  for (const dataset of datasets) assert.ok(await fitWithoutStarts(dataset), dataset.name);
});
