import { createHash } from "node:crypto";
import { formatSections } from "../../section.js";
import { escapeMarkup } from "../markup.js";
import { type ReportRecord, reportView } from "../report-view.js";
import type { ReportView } from "../views.js";
import { readPageFile } from "./page-files.js";

/** One page with everything in it, whose policy lets no script run but its own and nothing be fetched. */
export function htmlReport(records: readonly ReportRecord[]): string {
  const view = reportView(records);
  const [script, style] = ["report.js", "report.css"].map((name) => readPageFile(name));
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${escapeMarkup(view.title)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript><pre>${plainText(view).split("\n").map(escapeMarkup).join("\n")}</pre></noscript>
<script type="application/json" id="report">${JSON.stringify(view).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** For viewers that run no scripts, such as the previews of mail programs. */
function plainText({ problems }: ReportView): string {
  const blocks = problems.flatMap(({ title, runs }) =>
    runs.map(({ label, ending }) => {
      const tables = ending?.sections ? formatSections(ending.sections, "--json lists them") : ending?.message;
      return `${title}, by ${label}\n\n${tables}`;
    }),
  );
  return blocks.join("\n\n\n");
}
