import { runCase, type Task } from "./run-case.js";

process.on("message", async (task: Task) => process.send?.(await runCase(task)));
process.send?.("ready");
