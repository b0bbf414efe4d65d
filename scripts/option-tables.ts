// Fills each `<!-- options: ID -->` … `<!-- end -->` block of the docs from the code. ID is a method's, or "solve".
// `npm run docs` rewrites the pages, and a test fails while one is out of date.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findMethod } from "../src/methods/registry.js";
import { SOLVE_OPTIONS } from "../src/solver/options.js";
import type { OptionSchema } from "../src/support/option-schema.js";

const docs = fileURLToPath(new URL("../docs", import.meta.url));

function table(schema: OptionSchema): string {
  const show = (value: unknown): string => {
    if (typeof value !== "number") return value === undefined ? "" : `\`${JSON.stringify(value)}\``;
    const isPlain = value === 0 || !Number.isFinite(value) || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
    return `\`${isPlain ? value : value.toExponential().replace("e+", "e")}\``;
  };
  const rows = Object.entries(schema).map(
    ([name, option]) =>
      `| \`${name}\` | ${show(option.default)} | ${option.expected} | ${option.description.replaceAll("|", "\\|")} |`,
  );
  return ["| Option | Default | Values | Meaning |", "|---|---|---|---|", ...rows].join("\n");
}

/** The pages whose tables differ from the code, each with its new text. */
export function outdatedPages(): { path: string; text: string }[] {
  return readdirSync(docs, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .flatMap((name) => {
      const path = join(docs, name);
      const current = readFileSync(path, "utf8");
      const text = current.replace(
        /<!-- options: ([\w-]+) -->[\s\S]*?<!-- end -->/g,
        (_, id: string) =>
          `<!-- options: ${id} -->\n${table(id === "solve" ? SOLVE_OPTIONS : findMethod(id).options)}\n<!-- end -->`,
      );
      return text === current ? [] : [{ path, text }];
    });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { path, text } of outdatedPages()) writeFileSync(path, text);
}
