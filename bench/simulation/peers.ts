import { execFileSync, spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { equal, project } from "../../src/linalg/vector.js";
import { finiteSides } from "../../src/subproblems/sqp/sides.js";
import { ONE_THREAD } from "../peer.js";
import type { Referee, Values } from "./referee.js";

/** Runs a solver until it ends by itself or the referee has seen enough. */
export interface Contender {
  run(referee: Referee): Promise<void> | void;
  close?(): void;
}

/** Both peers get a final radius this small, so that neither stops short of the benchmark's tolerances. */
const FINAL_RADIUS = 1e-8;
/** What COBYLA, which cannot take a NaN, gets in place of one. */
const BARRIER = 1e30;
const COBYQA = "cobyqa==1.1.4";

/** Powell's COBYLA, as NLopt has it. */
export async function cobyla(): Promise<Contender> {
  const nlopt = createRequire(import.meta.url)("nlopt-js");
  await nlopt.ready;
  const finite = (value: number): number => (Number.isFinite(value) ? value : BARRIER);
  return {
    run(referee) {
      const { start, lower, upper, constraintLower, constraintUpper } = referee.problem;
      // Once the score is settled, constant values make COBYLA wind down.
      const settled = { objective: 0, constraints: Array.from(constraintLower, () => 0) };
      let last: { x: Float64Array; values: Values } | undefined;
      const valuesAt = (x: Float64Array): Values => {
        if (!last || !equal(x, last.x)) last = { x: x.slice(), values: referee.isOver ? settled : referee.evaluate(x) };
        return last.values;
      };
      const solver = new nlopt.Optimize(nlopt.Algorithm.LN_COBYLA, start.length);
      solver.setLowerBounds([...lower]);
      solver.setUpperBounds([...upper]);
      solver.setMinObjective((x: Float64Array) => finite(valuesAt(x).objective), FINAL_RADIUS);
      for (const { index, sign, bound } of finiteSides(constraintLower, constraintUpper)) {
        const excess = (x: Float64Array): number => finite(sign * (bound - valuesAt(x).constraints[index]));
        solver.addInequalityConstraint(excess, FINAL_RADIUS);
      }
      solver.setMaxeval(referee.budget);
      try {
        solver.optimize([...project(start, lower, upper)]);
      } catch (error) {
        if (typeof error !== "number") throw error; // A number is NLopt's own exception, for a halt on rounding.
      }
      nlopt.GC.flush();
    },
  };
}

/** Ragonneau and Zhang's COBYQA, in a Python process that asks this one for every value. */
export function cobyqa(): Contender {
  const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
  const environment = path("../../.cache/cobyqa");
  const python = `${environment}/bin/python`;
  if (!existsSync(`${environment}/${COBYQA}`)) {
    execFileSync("python3", ["-m", "venv", environment], { stdio: "inherit" });
    execFileSync(python, ["-m", "pip", "install", "--quiet", COBYQA], { stdio: "inherit" });
    writeFileSync(`${environment}/${COBYQA}`, "");
  }
  const child = spawn(python, [path("cobyqa_peer.py")], { env: ONE_THREAD, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message: unknown): boolean => child.stdin.write(`${JSON.stringify(message)}\n`);
  // As text, since JSON has neither NaN nor infinities.
  const texts = (values: Iterable<number>): string[] => Array.from(values, String);
  return {
    async run(referee) {
      const { problem, budget, cpuLimit } = referee;
      const vectors = (["start", "lower", "upper", "constraintLower", "constraintUpper"] as const).map((name) => [
        name,
        texts(problem[name]),
      ]);
      send({ ...Object.fromEntries(vectors), budget, cpuLimit: String(cpuLimit) });
      for (;;) {
        const { value, done } = await lines.next();
        if (done) throw new Error("COBYQA's process has ended.");
        const x: string[] | "cut off" | null = JSON.parse(value);
        if (!Array.isArray(x)) {
          referee.isCutOff = x !== null;
          return;
        }
        const { objective, constraints } = referee.evaluate(x.map(Number));
        send(referee.isOver ? null : texts([objective, ...constraints]));
      }
    },
    close: () => void child.stdin.end(),
  };
}
