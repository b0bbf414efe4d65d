import { runCase } from "./run-case.js";
import type { Task } from "./solve-case.js";

process.on("message", async (task: Task) => process.send?.(await runCase(task)));
process.send?.("ready");
