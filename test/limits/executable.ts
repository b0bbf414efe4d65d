import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { rmSync, truncateSync } from "node:fs";
import { projectPath, scratchFiles } from "../support/command-line.js";

const file = scratchFiles();

/** Runs the built executable in a 512 MB heap, on files that are removed afterwards. A number is a size in bytes. */
export function run(command, files, ...flags) {
  const paths = Object.entries(files).map(([name, contents]) => {
    if (typeof contents !== "number") return file(name, contents);
    truncateSync(file(name, ""), contents);
    return file(name);
  });
  const args = ["--max-old-space-size=512", projectPath("dist/bin/tamis.cjs"), command, paths[0], ...flags];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", timeout: 120_000 });
  for (const path of paths) rmSync(path);
  return { status, stdout, stderr };
}

export function assertRefused({ status, stdout, stderr }, message) {
  assert.equal(status, 2, (stderr || stdout).slice(0, 400));
  assert.match(stderr, /^tamis: /);
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^ +at /m);
}
