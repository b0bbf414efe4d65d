// Checks the public API against the reports in api/. With --write it rewrites them, and the reference in docs/api/.
import { mkdirSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const isWriting = process.argv.includes("--write");
const entries = Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter((entry) => entry.types)
  .map((entry) => basename(entry.types, ".d.ts"));

function matchesReport(entry) {
  const silent = { default: { logLevel: "none" } };
  const configObject = {
    projectFolder: process.cwd(),
    mainEntryPointFilePath: resolve(`dist/${entry}.d.ts`),
    newlineKind: "lf",
    compiler: {
      overrideTsconfig: {
        compilerOptions: { target: "ES2022", module: "NodeNext", types: [], strict: true, skipLibCheck: true },
        files: [`dist/${entry}.d.ts`],
      },
    },
    apiReport: {
      enabled: true,
      reportFileName: entry,
      reportFolder: resolve("api"),
      reportTempFolder: resolve(".cache/api"),
      includeForgottenExports: true,
    },
    messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: resolve("package.json") });
  return Extractor.invoke(config, { localBuild: isWriting }).succeeded;
}

async function writeReference() {
  const { Application } = await import("typedoc");
  const application = await Application.bootstrapWithPlugins({
    entryPoints: entries.map((entry) => `src/${entry}.ts`),
    plugin: ["typedoc-plugin-markdown"],
    out: "docs/api",
    name: "API reference",
    readme: "none",
    router: "module",
    disableSources: true,
    skipErrorChecking: true,
    excludeExternals: true,
    hidePageHeader: true,
    validation: { notExported: false },
    parametersFormat: "table",
    propertiesFormat: "table",
    typeDeclarationFormat: "table",
    tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true },
  });
  await application.generateOutputs(await application.convert());
}

mkdirSync("api", { recursive: true });
const changed = entries.filter((entry) => !matchesReport(entry));
if (changed.length > 0) {
  console.error(
    `The API of ${changed.join(", ")} differs from its report. Programs written against it must keep working.`,
  );
  console.error("If the change only adds, run `npm run docs:api` and commit the new report.");
  process.exitCode = 1;
}
if (isWriting) await writeReference();
