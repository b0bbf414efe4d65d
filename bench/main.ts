import { Command } from "commander";
import { TamisError } from "../src/support/errors.js";
import { addConicMode } from "./conic-mode.js";
import { addFittingModes } from "./fitting-modes.js";
import { addPaperMode } from "./paper-mode.js";
import { addProcessModes } from "./process-modes.js";
import { addProfileMode } from "./profile-mode.js";
import { addRunMode } from "./run-mode.js";
import { addScaleMode } from "./scale-mode.js";
import { addDataProfileMode } from "./simulation/data-profile-mode.js";
import { addSpeedModes } from "./speed-modes.js";
import { addTimeMode } from "./time-mode.js";

const program = new Command("npm run bench --").description("Measures Tamis on reference problems.").addHelpText(
  "after",
  `
Examples:
  npm run bench -- small --method filter-sqp --class constrained --every 4 --time-limit 2
  npm run bench -- core --option hessian=limited-memory --out /tmp/new.jsonl --against /tmp/old.jsonl
  npm run bench -- core --names 'HS71,LUKVL*' --list
  npm run bench -- core overdetermined nl --confirm
  npm run bench -- paper filter-sqp
  npm run bench -- conic 2000 --density 1
  npm run bench -- time small
  npm run bench -- time large --whole-process --time-limit 120
  npm run bench -- profile bench/results/auto-core.jsonl --out profile.svg

Results are saved as bench/results/METHOD-SET.jsonl unless --out is given.`,
);
for (const addMode of [
  addRunMode,
  addDataProfileMode,
  addPaperMode,
  addTimeMode,
  addProcessModes,
  addProfileMode,
  addScaleMode,
  addSpeedModes,
  addFittingModes,
  addConicMode,
])
  addMode(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof TamisError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
