import assert from "node:assert/strict";
import { test } from "node:test";
import { filterScene, tellingIteration } from "../report/html/view/filter-scene.js";
import { EXAMPLES } from "./examples.js";
import { LARGEST_FILE, openFiles } from "./open-files.js";
import { firstFormula, splitFitText } from "./worker/fit-text.js";
import { perform } from "./worker/jobs.js";

async function job(name, task, given) {
  const replies = [];
  await perform({ name, task, given }, (reply) => replies.push(structuredClone(reply)));
  return { ...replies.pop(), frames: replies.flatMap(({ update }) => update.frames) };
}
const typed = (text) => ({ kind: "model", text, methods: [] });
const file = (name, text) => new File([text], name);

test("every example ends as its text says, and every lesson has a rejection to show", async () => {
  for (const { title, task, isLesson } of EXAMPLES) {
    for (const method of task.methods) {
      const { answer, mistake, frames } = await job("solve", task, method);
      const expected = task.text.includes("do not meet") ? "infeasible" : "optimal";
      assert.equal(answer?.status ?? mistake.message, expected, `${title}, by ${method}`);
      if (!isLesson || method !== task.methods[0]) continue;
      const { entries, widerFunnels } = filterScene(frames, tellingIteration(frames));
      assert.ok(entries.length + widerFunnels.length >= 3, title);
    }
  }
});

test("methods are offered by what is left after presolve, and the others refuse", async () => {
  const offered = async (text) =>
    (await job("inspect", typed(text))).answer.methods.filter(({ isSuitable }) => isSuitable).map(({ id }) => id);
  assert.ok((await offered("var x; var 1 <= y <= 1; minimize x^2 + y^2")).includes("arc"));
  const curved = "var x, y; minimize x; x^2 + y^2 <= 1";
  assert.ok(!(await offered(curved)).includes("arc"));
  assert.equal((await job("solve", typed(curved), "arc")).answer.status, "refused");
});

test("a chosen start replaces the model's", async () => {
  const { answer, frames } = await job(
    "solve",
    { ...typed("var x, y start 2; minimize (x^2 - 1)^2 + y^2"), start: [-2, 0] },
    "arc",
  );
  assert.deepEqual(frames[0].point, [-2, 0]);
  assert.ok(Math.abs(answer.point[0] + 1) < 1e-6);
});

test("a mistake comes with its place in the editor", async () => {
  assert.deepEqual((await job("inspect", typed("var x\nminimize x + zed"))).mistake.span, { start: 19, end: 22 });
  const text = "NAME          A\nVARIABLES\n    X\nNONSENSE\nENDATA\n";
  const { span } = (await job("inspect", { kind: "sif", text, fileName: "a.SIF" })).mistake;
  assert.equal(text.slice(span.start, span.end), "NONSENSE");
});

test("a table opens with a line through its columns of numbers", async () => {
  const task = await openFiles([file("t.csv", "site,a,flow (l/s)\nnorth,0,1\nsouth,1,3\neast,2,5\nwest,3,7\n")]);
  const { answer: text } = await job("suggest", task);
  assert.match(text, /^"flow \(l\/s\)" = b \+ c \* a$/m);
  const { methods } = (await job("inspect", { ...task, text })).answer;
  const isOffered = (wanted) => methods.find(({ id }) => id === wanted).isSuitable;
  assert.deepEqual(["levenberg-marquardt", "filter-system"].map(isOffered), [true, false]);
  const { fit } = (await job("solve", { ...task, text }, "auto")).answer;
  assert.deepEqual(fit.data[3], [3, 7]);
  for (const [x, y] of fit.curve) assert.ok(Math.abs(1 + 2 * x - y) < 1e-8);
  assert.match(firstFormula(["t", 'size "net"']), /^'size "net"' = a \+ b \* t$/m);
});

test("first guesses leave the formula in its place", () => {
  assert.deepEqual(splitFitText('start a=1, "b c" = -2e-1 # why\nstart = a*x'), {
    formula: `${" ".repeat(25)}# why\nstart = a*x`,
    start: { a: 1, "b c": -0.2 },
  });
  assert.throws(() => splitFitText("y = a*x\nstart a = 1, b = two"), /line 2, column 14: first guesses are numbers/);
});

test("a .nl file takes its names along, and what cannot be opened is refused by name", async () => {
  const task = await openFiles([file("m.COL", "x\n"), file("m.nl", "g"), file("m.row", ""), file("other.row", "c\n")]);
  assert.deepEqual([task.kind, task.columnNames, task.rowNames], ["nl", "x\n", undefined]);
  await assert.rejects(openFiles([file("model.mjs", "")]), /model\.mjs: the playground opens \.nl/);
  await assert.rejects(openFiles([file("a.nl", ""), file("b.nl", "")]), /one file at a time/);
  await assert.rejects(
    openFiles([{ name: "big.nl", size: LARGEST_FILE + 1 }]),
    /big\.nl: .* limit of 50,000,000 bytes/,
  );
});
