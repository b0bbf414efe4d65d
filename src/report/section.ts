import { formatTable } from "./table.js";

/** A table of a report, which text and HTML both show. */
export interface Section {
  readonly heading?: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** As for `formatTable`. */
  readonly alignment: string;
  /** How many more rows there are. */
  readonly omitted?: number;
}

export function formatSections(sections: readonly Section[], hint: string): string {
  const blocks = sections.map(({ heading, rows, alignment, omitted }) => [
    ...formatTable(heading ? [heading, ...rows] : rows, alignment),
    ...(omitted ? [`… and ${omitted} more; ${hint}`] : []),
  ]);
  return blocks.map((lines) => lines.join("\n")).join("\n\n");
}
