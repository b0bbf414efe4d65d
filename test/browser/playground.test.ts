import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { writeLink } from "../../src/playground/link.js";
import { CORNER_NL, projectPath, scratchFiles, TANK } from "../support/command-line.js";
import { visit } from "./chromium.js";
import { assertNear, EXECUTABLE, MARKUP, rowsOf, settled, tamis } from "./pages.js";

const server = spawn(process.execPath, [EXECUTABLE, "playground", "--port", "0"], {
  stdio: ["ignore", "pipe", "inherit"],
});
after(() => server.kill());
const [greeting] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(greeting));

const [MODEL_LINK, FIT_LINK] = readFileSync(projectPath("test/fixtures/playground-links-v1.txt"), "utf8").split(/\s+/);
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const open = (fragment, steps, options) =>
  visit(`${address}#${fragment}`, (page) => settled(page).then(() => steps(page)), options);

async function type(page, text) {
  await page.getByRole("textbox", { name: "Model" }).fill(text);
  await page.keyboard.press("Control+Enter");
  await settled(page);
}

async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.dispatchEvent(".editor", "drop", { dataTransfer });
  await settled(page);
}

test("a typed model is solved, and a mistake is marked in place", () =>
  open("", async (page) => {
    await type(page, "var x, y\nminimize x + why");
    assert.equal(await page.locator(".cm-lintRange-error").textContent(), "why");
    assert.match(await page.getByRole("alert").textContent(), /^Line 2: "why" is not declared/);

    // Without a key to ask for it, too. The least x + y on x² + y² ≤ r is −√(2r), whose slope at r = 2 is −½.
    await page.getByRole("textbox", { name: "Model" }).fill("var x, y\nminimize x + y\ndisc: x^2 + y^2 <= 2");
    await settled(page);
    assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
    for (const [, value] of await rowsOf(page, "Variable")) assertNear(value, -1);
    const [[name, , bound, multiplier]] = await rowsOf(page, "Active constraint");
    assert.deepEqual([name, bound], ["disc", "<= 2"]);
    assertNear(multiplier, -0.5);
  }));

test("the slider, a click and the arrow keys work the pictures", () =>
  open("", async (page) => {
    const story = page.locator(".story");
    assert.match(await story.textContent(), /rejected because an entry of the filter beats it/i);
    assert.ok((await page.locator(".filter .entry").count()) >= 3);
    await page.getByRole("slider").press("Home");
    await settled(page);
    assert.match(await story.textContent(), /^Iteration 0/);
    await press(page, "Next rejection");
    await settled(page);
    assert.match(await story.textContent(), /rejected/i);

    await type(page, "var -2 <= x, y <= 2 start 2\nminimize (x^2 - 1)^2 + y^2");
    assertNear((await rowsOf(page, "Variable"))[0][1], 1);
    const map = page.locator(".contours .picture");
    const { width, height } = await map.boundingBox();
    await map.click({ position: { x: 0.3 * width, y: 0.4 * height } });
    await settled(page);
    assertNear((await rowsOf(page, "Variable"))[0][1], -1);
    const start = async () => Number(/\((.*),/.exec(await page.locator(".chosen-start").textContent())[1]);
    const before = await start();
    await map.press("ArrowLeft");
    assert.ok((await start()) < before);
  }));

test("dropped SIF, .nl and CSV files are solved, and names that hold HTML stay text", () =>
  open(MODEL_LINK, async (page) => {
    await drop(page, { "tank.SIF": readFileSync(TANK, "utf8") });
    const { x } = JSON.parse(tamis("solve", TANK, "--json"));
    assertNear((await rowsOf(page, "Variable"))[0][1], x[0]);

    await drop(page, { [`${MARKUP}.nl`]: CORNER_NL, [`${MARKUP}.col`]: `${MARKUP}\ny\n` });
    assert.equal((await rowsOf(page, "Variable"))[0][0], MARKUP);
    assert.equal(await page.locator(".file").textContent(), `${MARKUP}.nl`);
    assert.equal(await page.locator(".contours text", { hasText: MARKUP }).count(), 1);

    await drop(page, { "growth.csv": `t,${MARKUP}\n0,3\n1,6\n2,12\n3,24\n4,48\n` });
    await type(page, `"${MARKUP}" = a * b^t`);
    const [a, b] = await rowsOf(page, "Parameter");
    assertNear(a[1], 3);
    assertNear(b[1], 2);
    assert.equal((await page.locator(".fit-residuals .data").getAttribute("d")).match(/M/g).length, 5);
    assert.equal(await page.locator("img, body script:not(body > script)").count(), 0);

    await drop(page, { "model.mjs": "alert(1)" });
    assert.match(await page.getByRole("alert").textContent(), /^model\.mjs: the playground opens/);
  }));

test("a race draws a path for each method, and each can be looked into", () =>
  open(MODEL_LINK, async (page) => {
    await press(page, "Race all");
    await settled(page);
    const rows = await rowsOf(page, "Methods");
    assert.ok(rows.length >= 8);
    for (const [method, status, objective] of rows) {
      assert.ok(!["running", "waiting", "refused", "error"].includes(status), `${method}: ${status}`);
      if (status === "optimal") assertNear(objective, 4);
    }
    assert.equal(await page.locator(".contours .run").count(), rows.length);
    await page.getByRole("radio", { name: "trust-funnel", exact: true }).check();
    await settled(page);
    assert.match(await page.locator(".filter h2").textContent(), /^The funnel/);
  }));

test("a long solve is drawn as it goes, and Stop ends its worker", () => {
  // Along this chain of valleys, a method needs more than one iteration for each variable.
  const names = Array.from({ length: 4000 }, (_, k) => `x${k}`);
  const lines = names.map((name, k) =>
    k === 0
      ? "var x0 start -1.2; let s0 = 0"
      : `var ${name} start -1.2; let s${k} = s${k - 1} + 100*(${name} - x${k - 1}^2)^2 + (1 - x${k - 1})^2`,
  );
  const text = [...lines, `minimize s${names.length - 1}`].join("\n");
  return visit(`${address}#${writeLink({ kind: "model", text, methods: ["interior-point"] })}`, async (page) => {
    await page.locator(".badge.busy").first().waitFor();
    const closing = Promise.any(page.workers().map((worker) => worker.waitForEvent("close")));
    await press(page, "Stop");
    // With no waiting: the page does not need the worker's consent.
    assert.equal(await page.getByRole("status").textContent(), "Stopped.");
    await closing;
    await settled(page);
    for (const [, status] of await rowsOf(page, "Methods")) assert.equal(status, "aborted");
    assert.equal((await rowsOf(page, "Variable")).length, 200);
    await page.getByRole("combobox").selectOption("The cheapest can");
    await settled(page);
    assertNear((await rowsOf(page, "Variable"))[0][1], Math.cbrt(500 / Math.PI));
  });
});

test("links of format 1 open, and Share makes one that opens elsewhere", async () => {
  let shared = "";
  await open(MODEL_LINK, async (page) => {
    const rows = await rowsOf(page, "Methods");
    assert.deepEqual(
      rows.map(([method, status]) => `${method} ${status}`),
      ["filter-sqp optimal", "interior-point optimal"],
    );
    assert.match(await page.locator(".chosen-start").textContent(), /\(0\.5, -1\)/);
    await page.goto(`${address}#${FIT_LINK}`);
    await page.getByRole("region", { name: "Parameter" }).waitFor();
    await type(page, "y = slope * x");
    await press(page, "Share");
    shared = await page.getByRole("textbox", { name: "Link" }).inputValue();
  });
  // Σxy / Σx² = 34 / 14.
  await open(new URL(shared).hash.slice(1), async (page) =>
    assertNear((await rowsOf(page, "Parameter"))[0][1], 34 / 14),
  );
});

test("a link is never run as JavaScript, and a damaged one says so", () =>
  open(writeLink({ kind: "model", text: "var x\nminimize alert(x)", methods: [MARKUP] }), async (page) => {
    assert.match(await page.getByRole("alert").textContent(), /alert/);
    await type(page, "var x\nminimize x^2");
    assert.deepEqual((await rowsOf(page, "Methods"))[0].slice(0, 2), [MARKUP, "error"]);
    await press(page, "Only auto");
    await settled(page);
    assert.equal((await rowsOf(page, "Methods"))[0][1], "optimal");
    await page.goto(`${address}#${MODEL_LINK.slice(0, 40)}`);
    await page.getByRole("alert").getByText("The link is damaged").waitFor();
    assert.match(await page.getByRole("textbox", { name: "Model" }).textContent(), /minimize x\^2/);
  }));

test("the saved page works from a disk, on a phone, in the dark and by keyboard", () => {
  const path = scratchFiles()("playground.html");
  tamis("playground", "--save", path);
  const steps = async (page) => {
    await settled(page);
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(14, 17, 23)");
    await page.keyboard.press("Tab");
    for (let left = (await page.locator("option:not([hidden])").count()) - 1; left > 0; left--) {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      await page.keyboard.press("ArrowDown");
      await settled(page);
    }
    assert.ok(await page.getByRole("img", { name: "The residuals" }).isVisible());
    // Past the file button and the editor, which must not keep the focus.
    for (let count = 0; count < 3; count++) await page.keyboard.press("Tab");
    assert.equal(await page.evaluate(() => document.activeElement.textContent), "Solve");
  };
  return visit(pathToFileURL(path).href, steps, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
});
