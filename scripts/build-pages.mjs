// Makes dist/pages/: the script and style that a report holds, and the playground as one file.
import { createHash } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "./licences.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const FOLDER = "dist/pages";
const ICON = `<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 28 28'><rect width='28' height='28' rx='7'
  fill='#2f55d4'/><path d='M7 6V12H14V18H22' fill='none' stroke='#fff' stroke-width='3'/></svg>`;

/** A page is copied from hand to hand, so each bundle ends with the licences of the packages in it. */
async function bundle(source) {
  const { outputFiles, metafile } = await build({
    entryPoints: [source],
    bundle: true,
    minify: true,
    platform: "browser",
    target: "es2022",
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const licences = notices(Object.keys(inputs)).join("\n").replaceAll("*/", "* /");
  // A browser reads every line break as \n, and a page's policy holds the hash of its script as read.
  return `${outputFiles[0].text}/*\n${licences}*/\n`.replaceAll("\r", "");
}

/** Its policy lets no script run but its own, none be made from text, and nothing be fetched. */
function playgroundPage(script, style, workerScript) {
  const hash = createHash("sha256").update(script).digest("base64");
  const policy =
    `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; ` +
    "style-src 'unsafe-inline'; img-src data:";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Tamis playground</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${style}</style>
</head>
<body>
<noscript>The playground solves in your browser, so it needs JavaScript.</noscript>
<script type="application/json" id="worker">${JSON.stringify(workerScript).replace(/<(?=[/!])/g, "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

const [reportScript, reportStyle, ...playgroundParts] = await Promise.all(
  [
    "src/report/html/view/report-page.ts",
    "src/report/html/view/dashboard.css",
    "src/playground/page/main.ts",
    "src/playground/page/playground.css",
    "src/playground/worker/main.ts",
  ].map(bundle),
);
mkdirSync(FOLDER, { recursive: true });
writeFileSync(`${FOLDER}/report.js`, reportScript);
writeFileSync(`${FOLDER}/report.css`, reportStyle);
writeFileSync(`${FOLDER}/playground.html`, playgroundPage(...playgroundParts));
// Only the bundles use these modules, whose libraries an installed package does not have.
for (const folder of ["dist/playground", "dist/report/html/view"]) rmSync(folder, { recursive: true, force: true });
