import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { startOf } from "../../../test/support/line-search-runs.js";
import { norm2 } from "../../linalg/vector.js";
import { leaveViolationSaddle } from "./violation-saddle.js";

const leave = (row) => leaveViolationSaddle(startOf({ start: { x: 0, y: 0 }, subjectTo: [row] }), norm2)?.x;

test("a saddle is left by moving its flat variables together, or alone", () => {
  assertClose(leave("x*y >= 1"), [0.1, 0.1]);
  assertClose(leave("y*y - 2*x*x >= 1"), [0, 0.1]);
  assertClose(leave("x**3 <= -1"), [-0.1, 0]);
});

test("a minimum is not", () => {
  assert.equal(leave("x*x + y*y <= -1"), undefined);
});
