import type { Command } from "commander";
import { ANY_PROBLEM, type Method } from "../../methods/method.js";
import { findMethod, METHODS } from "../../methods/registry.js";
import { formatTable } from "../../report/table.js";
import type { Terminal } from "../terminal.js";
import { describeOptions } from "../text-options.js";

type Entry = Pick<Method, "id" | "accepts" | "reference" | "summary" | "options">;

const AUTO: Entry = {
  id: "auto",
  accepts: ANY_PROBLEM,
  reference: "Tamis's own choice among the other methods",
  summary: "The default: chooses by the problem's structure and size",
  options: {},
};

function takes({ accepts }: Entry): string {
  return ANY_PROBLEM.every((feature) => accepts.includes(feature)) ? "any problem" : accepts.join(", ");
}

function page(entry: Entry): string[] {
  const options = describeOptions(entry.options);
  return [
    `${entry.id}: ${entry.summary}`,
    `Takes: ${takes(entry)}`,
    `Reference: ${entry.reference}`,
    ...(options.length > 0 ? ["", ...formatTable([["--option", "default", "meaning"], ...options], "lll")] : []),
  ];
}

function asJson({ id, accepts, reference, summary, options }: Entry): object {
  const described = Object.entries(options).map(([name, { default: value, expected, description }]) => [
    name,
    { default: value, expected, description },
  ]);
  return { id, accepts, reference, summary, options: Object.fromEntries(described) };
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("List the methods, or describe one with its options.")
    .argument("[id]", "a method's ID")
    .option("--json", "Print an array of { id, accepts, reference, summary, options }.")
    .addHelpText("after", "\nExamples:\n  tamis methods\n  tamis methods filter-sqp")
    .action((id: string | undefined, { json }: { json?: boolean }) => {
      const entries: Entry[] = id === undefined ? [AUTO, ...METHODS] : [id === "auto" ? AUTO : findMethod(id)];
      if (json) return terminal.print(JSON.stringify(entries.map(asJson)));
      const rows = entries.map((entry) => [entry.id, takes(entry), entry.summary]);
      terminal.print(
        (id ? page(entries[0]) : formatTable([["Method", "takes", "what it is"], ...rows], "lll")).join("\n"),
      );
    });
}
