// Makes dist/pages/: the script and style that a report holds.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "./licences.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const FOLDER = "dist/pages";

/** A bundle is copied from hand to hand, so it ends with the licences of the packages in it. */
async function bundle(source, name) {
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
  const licences = notices(Object.keys(metafile.inputs)).join("\n").replaceAll("*/", "* /");
  // A browser reads every line break as \n, and a report's policy holds the hash of its script as read.
  writeFileSync(`${FOLDER}/${name}`, `${outputFiles[0].text}/*\n${licences}*/\n`.replaceAll("\r", ""));
}

mkdirSync(FOLDER, { recursive: true });
await Promise.all([
  bundle("src/report/html/view/report-page.ts", "report.js"),
  bundle("src/report/html/view/dashboard.css", "report.css"),
]);
// Only the bundles use these modules, whose libraries an installed package does not have.
rmSync("dist/report/html/view", { recursive: true, force: true });
