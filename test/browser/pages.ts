import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import type { Page } from "playwright-core";
import { projectPath } from "../support/command-line.js";

export const EXECUTABLE = projectPath("dist/bin/tamis.cjs");
/** As markup, it would make a request and open a dialog. */
export const MARKUP = "<img src=x onerror=alert(1)>";

export function tamis(...args: string[]): string {
  return execFileSync(process.execPath, [EXECUTABLE, ...args], { encoding: "utf8" });
}

/** Waits until nothing is being solved or drawn. */
export async function settled(page: Page): Promise<void> {
  await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
}

/** The text in each cell of the table with this name. */
export function rowsOf(page: Page, name: string): Promise<string[][]> {
  const rows = page.getByRole("region", { name, exact: true }).locator("tbody tr");
  return rows.evaluateAll((all) => all.map((row) => Array.from(row.children, (cell) => cell.textContent)));
}

export function assertNear(text: string, expected: number): void {
  assert.ok(Math.abs(Number(text) - expected) < 1e-5, `${text} is not ${expected}`);
}
