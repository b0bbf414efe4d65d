#!/usr/bin/env node
import { IPOPT_DIALECT } from "./ampl/ipopt-dialect.js";
import { runAmplSolver } from "./ampl/solver.js";
import { exitCodeOf, processTerminal } from "./terminal.js";

const terminal = processTerminal();
exitCodeOf(terminal, () => runAmplSolver(IPOPT_DIALECT, process.argv.slice(2), terminal)).then((code) => {
  process.exitCode = code;
});
