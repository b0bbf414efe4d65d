#!/usr/bin/env node
import { runTamis } from "./program.js";
import { processTerminal } from "./terminal.js";

runTamis(process.argv.slice(2), processTerminal()).then((code) => {
  process.exitCode = code;
});
