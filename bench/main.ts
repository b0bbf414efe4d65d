import { Command } from "commander";
import { TamisError } from "../src/support/errors.js";
import { addRunMode } from "./run-mode.js";

const program = new Command("npm run bench --").description("Measures Tamis on reference problems.").addHelpText(
  "after",
  `
Examples:
  npm run bench -- small --method filter-sqp --class constrained --every 4 --time-limit 2
  npm run bench -- core --option hessian=limited-memory --out /tmp/new.jsonl --against /tmp/old.jsonl
  npm run bench -- core --names 'HS71,LUKVL*' --list

Results are saved as bench/results/METHOD-SET.jsonl unless --out is given.`,
);
addRunMode(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof TamisError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
