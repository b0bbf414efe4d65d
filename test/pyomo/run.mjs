// Runs the Pyomo tests against the built executables, which it puts on the PATH as an installation would.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

const python = resolve(".cache/pyomo/bin/python");
if (!existsSync(python) || spawnSync(python, ["-c", "import pyomo"]).status !== 0) {
  console.error(`The Pyomo tests need a virtual environment in .cache/pyomo. Make it with:
  python3 -m venv .cache/pyomo && .cache/pyomo/bin/pip install -r test/pyomo/requirements.txt`);
  process.exit(1);
}

const folder = mkdtempSync(join(tmpdir(), "tamis-pyomo-"));
for (const [name, path] of Object.entries(JSON.parse(readFileSync("package.json", "utf8")).bin)) {
  symlinkSync(resolve(path), join(folder, name));
}
const { status } = spawnSync(python, [resolve("test/pyomo/test_callers.py"), "-v", ...process.argv.slice(2)], {
  cwd: folder,
  stdio: "inherit",
  env: { ...process.env, PATH: folder + delimiter + process.env.PATH },
});
rmSync(folder, { recursive: true, force: true });
process.exit(status ?? 1);
