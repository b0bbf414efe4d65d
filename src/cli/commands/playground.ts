import { type Command, InvalidArgumentError } from "commander";
import { writeAtomically } from "../files.js";
import type { Terminal } from "../terminal.js";

interface Flags {
  readonly port?: number;
  readonly save?: string;
}

const EXAMPLES = `
Examples:
  tamis playground
  tamis playground --port 8080
  tamis playground --save index.html

The page solves in the browser. The server only hands it over, and only to this machine.`;

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("A port is from 0 to 65535.");
  return Number(text);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Serve a page on which to type models, race methods and watch them work.")
    .option(
      "--port <number>",
      "Listen on this port. By default it is 8264, or any free one if that is taken.",
      parsePort,
    )
    .option("--save <out.html>", "Write the page to a file, to open or host anywhere, and serve nothing.")
    .addHelpText("after", EXAMPLES)
    .action(async ({ port, save }: Flags) => {
      const { readPageFile } = await import("../../report/html/node/page-files.js");
      const page = readPageFile("playground.html");
      if (save !== undefined) return writeAtomically(save, page);
      const { servePage } = await import("../page-server.js");
      terminal.print(`The playground is at ${(await servePage(page, port)).address}\nCtrl-C stops it.`);
    });
}
