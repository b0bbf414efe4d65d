import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { runTamis } from "../../src/cli/program.js";

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const TANK = projectPath("examples/tank.SIF");

/**
 * Minimize (x − 3)² + (y + 2)² with x ≤ 1 as a constraint and 0 ≤ y ≤ 5. The answer is 8 at (1, 0), where the
 * constraint's multiplier is 2·(1 − 3) = −4 and that of y's lower bound is 2·(0 + 2) = 4.
 */
export const CORNER_NL = `g3 1 1 0
 2 1 1 0 0
 0 1
 0 0
 0 2 0
 0 0 0 1
 0 0 0 0 0
 1 2
 0 0
 0 0 0 0 0
C0
n0
O0 0
o0
o5
o0
v0
n-3
n2
o5
o0
v1
n2
n2
x1
1 1
r
1 1
b
3
0 0 5
k1
1
J0 1
0 1
G0 2
0 0
1 0
`;

/** A function that names a file in a folder that is removed after the tests, and writes it if given contents. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), "tamis-test-"));
  after(() => rmSync(folder, { recursive: true, force: true }));
  return (name, contents?) => {
    if (contents !== undefined) writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
}

/** Runs a program in this process, and gives what it printed and its exit code. */
export async function capture(program, environment = {}) {
  const printed = { out: "", error: "" };
  const code = await program({
    print: (line) => (printed.out += `${line}\n`),
    warn: (line) => (printed.error += `${line}\n`),
    isClosed: false,
    exitCode: 0,
    environment,
  });
  return { ...printed, code };
}

export function tamis(...args) {
  return capture((terminal) => runTamis(args, terminal));
}
