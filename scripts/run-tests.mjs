// Runs every *.test.ts below the given folders. Node 20's test runner has no globs of its own.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";

const SHARDS = 4;

const files = process.argv
  .slice(2)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith(".test.ts"))
  .sort();

// Loading the sources takes longer than most of the tests beside them, so those tests share a few processes.
const isBesideSource = (file) => file.startsWith(`src${sep}`);
const shared = files.filter(isBesideSource);
mkdirSync(".cache", { recursive: true });
const folder = mkdtempSync(join(".cache", "tests-"));
const shards = Array.from({ length: Math.min(SHARDS, shared.length) }, (_, shard) => {
  const own = shared.filter((_, index) => index % SHARDS === shard);
  const path = join(folder, `${shard}.test.mjs`);
  writeFileSync(path, own.map((file) => `import ${JSON.stringify(pathToFileURL(file))};\n`).join(""));
  return path;
});

const flags = ["--import", "tsx", "--test", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`];
const others = files.filter((file) => !isBesideSource(file));
const { status } = spawnSync(process.execPath, [...flags, ...shards, ...others], { stdio: "inherit" });
rmSync(folder, { recursive: true });
process.exit(status ?? 1);
