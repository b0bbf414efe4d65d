// Builds dist/ from src/, unless it is already built from these very sources.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const run = (...nodeArguments) => execFileSync(process.execPath, nodeArguments, { stdio: ["ignore", 2, 2] });

function fingerprint() {
  const hash = createHash("sha256");
  const sources = ["src", "scripts"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  for (const file of ["package.json", "tsconfig.json", ...sources.sort()]) {
    if (/\.\w+$/.test(file) && !file.endsWith(".test.ts")) hash.update(file).update(readFileSync(file));
  }
  return hash.digest("hex");
}

run("scripts/build-kernels.mjs");

const stamp = ".cache/built";
const current = fingerprint();
if (!existsSync("dist") || !existsSync(stamp) || readFileSync(stamp, "utf8") !== current) {
  rmSync("dist", { recursive: true, force: true });
  run(
    createRequire(import.meta.url).resolve("typescript/bin/tsc"),
    "--incremental",
    "false",
    "--tsBuildInfoFile",
    "null",
  );
  run("scripts/build-executables.mjs");
  run("scripts/build-pages.mjs");
  mkdirSync(".cache", { recursive: true });
  writeFileSync(stamp, current);
}
