import assert from "node:assert/strict";
import { test } from "node:test";
import { outdatedPages } from "../../scripts/option-tables.js";

test("the docs' option tables match the code (npm run docs rewrites them)", () => {
  assert.deepEqual(
    outdatedPages().map(({ path }) => path),
    [],
  );
});
