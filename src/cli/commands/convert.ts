import type { Command } from "commander";
import { writeNl } from "../../formats/nl/write-nl.js";
import { printable } from "../../report/table.js";
import { TamisError } from "../../support/errors.js";
import { requireWritable, writeAtomically } from "../files.js";
import { addModelFlags, loadModel, MODEL_FILE, type ModelFlags } from "../model-flags.js";
import { checkOutputs } from "../outputs.js";
import type { Terminal } from "../terminal.js";

export function define(command: Command, terminal: Terminal): void {
  addModelFlags(command)
    .description("Write a model as an AMPL .nl file, with its names in .row and .col files.")
    .argument("<file>", MODEL_FILE)
    .argument("<out.nl>", "the file to write")
    .addHelpText("after", "\nExample:\n  tamis convert examples/tank.SIF tank.nl --param VOLUME=20")
    .action(async (file: string, out: string, flags: ModelFlags) => {
      if (!/\.nl$/i.test(out)) throw new TamisError(`${out}: the name of the file to write must end in .nl.`);
      const stub = out.slice(0, -".nl".length);
      const paths = [out, `${stub}.row`, `${stub}.col`];
      checkOutputs({ "The output": out }, [file], "model");
      for (const path of paths.slice(1)) requireWritable(path);
      const { nl, rowNames, columnNames, variableOrder } = writeNl((await loadModel(file, flags)).model);
      for (const [k, contents] of [nl, rowNames, columnNames].entries()) writeAtomically(paths[k], contents);
      terminal.print(printable(`Wrote ${paths.join(", ")}.`));
      if (variableOrder.some((original, position) => original !== position)) {
        terminal.print("The format puts nonlinear variables first. The .col file has their new order.");
      }
    });
}
