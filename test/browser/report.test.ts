import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { CORNER_NL, scratchFiles, TANK } from "../support/command-line.js";
import { visit } from "./chromium.js";
import { assertNear, MARKUP, rowsOf, settled, tamis } from "./pages.js";

const file = scratchFiles();
const NAME = `</script>${MARKUP}`;
const corner = file("corner.nl", CORNER_NL);
file("corner.col", `${NAME}\n<!--<script>\n`);

function report(args, steps, options) {
  const path = file(`${args[0]}.html`);
  tamis(...args, "--report", path);
  return visit(pathToFileURL(path).href, (page) => settled(page).then(() => steps(page)), options);
}

test("a solve's report has its plots and tables, and names stay text", () =>
  report(["solve", corner], async (page) => {
    assert.deepEqual(
      (await rowsOf(page, "Variable")).map(([name]) => name),
      [NAME, "<!--<script>"],
    );
    assert.equal(await page.locator("img").count(), 0);
    assert.ok(await page.locator(".contours .route").isVisible());
    assert.ok(await page.locator(".convergence canvas").first().isVisible());
  }));

test("without scripts, it still gives the answer", () =>
  report(
    ["solve", corner],
    async (page) => {
      const text = await page.locator("pre").innerText();
      assert.ok(text.includes(NAME));
      assert.match(text, /Status +optimal/);
    },
    { javaScriptEnabled: false },
  ));

test("a comparison has performance profiles, and each problem can be opened", () =>
  report(["compare", TANK, corner, "--methods", "filter-sqp,interior-point"], async (page) => {
    assert.equal(await page.locator(".profiles canvas").count(), 2);
    await page.getByRole("button", { name: /corner\.nl/ }).click();
    await settled(page);
    assert.equal((await rowsOf(page, "Methods")).length, 2);
    assert.equal((await rowsOf(page, "Variable"))[0][0], NAME);
  }));

test("a batch's report lists every problem", () =>
  report(["batch", TANK, corner, "--workers", "1"], async (page) => {
    assert.deepEqual(
      (await rowsOf(page, "Problems")).map(([, , status]) => status),
      ["optimal", "optimal"],
    );
  }));

test("a fit's report has the data, the curve and the parameters", () =>
  report(["fit", file("line.csv", "x,y\n0,1\n1,2\n2,6\n"), "--model", "y = a + b*x"], async (page) => {
    // The least-squares line through these points is ½ + 5x/2.
    const [a, b] = await rowsOf(page, "Parameter");
    assertNear(a[1], 0.5);
    assertNear(b[1], 2.5);
    assert.ok(await page.locator(".fit-curve .fitted").isVisible());
  }));
