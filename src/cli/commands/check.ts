import type { Command } from "commander";
import { compileModel } from "../../problem/compile-model.js";
import { startFigures } from "../../problem/start-figures.js";
import { describeProblem } from "../../report/result-summary.js";
import { countOf, formatNumber, formatTable } from "../../report/table.js";
import { addModelFlags, loadModel, MODEL_FILE, type ModelFlags } from "../model-flags.js";
import type { Terminal } from "../terminal.js";

const LABELS = {
  objective: "Objective",
  gradientNorm: "Norm of its gradient",
  hessianNorm: "Norm of its Hessian",
  violationNorm: "Norm of the constraints' violation",
  jacobianNorm: "Norm of their Jacobian",
  constraintHessianNorm: "Norm of the sum of their Hessians",
} as const;

export function define(command: Command, terminal: Terminal): void {
  addModelFlags(command)
    .description("Read a model and evaluate it at its start point, without solving.")
    .argument("<file>", MODEL_FILE)
    .option("--json", "Print the figures as JSON.")
    .addHelpText("after", "\nExample:\n  tamis check examples/tank.SIF --json")
    .action(async (file: string, flags: ModelFlags & { json?: boolean }) => {
      const { model, readSeconds } = await loadModel(file, flags);
      const figures = startFigures(compileModel(model));
      const integers = model.integers?.length ?? 0;
      if (flags.json) return terminal.print(JSON.stringify({ ...figures, integers, readSeconds }));

      terminal.print(describeProblem(model));
      if (integers > 0)
        terminal.print(`It has ${countOf(integers, "integer variable")}, so solving needs --relax-integers.`);
      const rows = Object.entries(LABELS).map(([key, label]) => {
        const value = figures[key as keyof typeof LABELS];
        return [label, Number.isNaN(value) ? "undefined" : formatNumber(value, 10)];
      });
      terminal.print(["", "At the start point:", ...formatTable(rows)].join("\n"));
    });
}
