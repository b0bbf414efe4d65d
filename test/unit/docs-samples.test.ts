// Every ```ts and ```js sample of README.md, docs/ and the public TSDoc is type-checked against dist/, and then run.
// A sample stands alone. One fenced as ```ts no-run, because it needs a server or a browser, is only type-checked.
// One fenced as ```ts internal sketches code that the package does not export, and is left alone.
// Where a line `console.log(…); // 1.5, [2, 3]` ends in numbers alone, they are compared with those printed.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

// Required, so that the loader does not search the compiler's nine megabytes for its exports.
const ts = createRequire(import.meta.url)("typescript");

const root = fileURLToPath(new URL("../..", import.meta.url));
const filesIn = (folder, ending) =>
  (existsSync(join(root, folder)) ? readdirSync(join(root, folder), { recursive: true }) : [])
    .filter((name) => name.endsWith(ending))
    .map((name) => join(root, folder, name));

// Inside the package, so that "tamis" resolves to it. Samples run here, beside a copy of the examples.
mkdirSync(join(root, ".cache"), { recursive: true });
const folder = mkdtempSync(join(root, ".cache", "samples-"));
cpSync(join(root, "examples"), join(folder, "examples"), { recursive: true });
process.chdir(folder);
after(() => {
  process.chdir(root);
  rmSync(folder, { recursive: true, force: true });
});

const FENCE = /^( *)```(ts|js|typescript|javascript)\b(.*)\n([\s\S]*?)^ *```/gm;

function samplesIn(file) {
  const source = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  const text = file.endsWith(".ts") ? source.replace(/^ *\* ?/gm, "") : source;
  return [...text.matchAll(FENCE)].map(({ 2: language, 3: marks, 4: code, index }) => ({
    place: `${relative(root, file)}:${text.slice(0, index).split("\n").length}`,
    extension: language.startsWith("t") ? "mts" : "mjs",
    isInternal: marks.includes("internal") && !code.includes('"tamis'),
    isRun: !marks.includes("no-run"),
    code,
  }));
}

const IMPORTS_PACKAGE = /from "tamis(\/\w+)?"/;
const pages = [join(root, "README.md"), ...filesIn("docs", ".md")].filter(
  (page) => existsSync(page) && !page.startsWith(join(root, "docs", "api")), // The reference repeats the TSDoc.
);
// An example on an internal function imports nothing from the package. A public one must, as is tested below.
const comments = filesIn("src", ".ts").filter((file) => !file.endsWith(".test.ts"));
const samples = [
  ...pages.flatMap(samplesIn).filter(({ isInternal }) => !isInternal),
  ...comments.flatMap(samplesIn).filter(({ code }) => IMPORTS_PACKAGE.test(code)),
].map((sample, index) => ({ ...sample, file: join(folder, `sample-${index}.${sample.extension}`) }));
for (const { file, code } of samples) writeFileSync(file, code);

const entries = Object.values(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports)
  .filter((entry) => entry.types)
  .map((entry) => join(root, entry.types));
const checked = [...samples, ...filesIn("examples", ".mjs").map((file) => ({ file, place: relative(root, file) }))];
const program = ts.createProgram([...entries, ...checked.map(({ file }) => file)], {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2023.d.ts", "lib.dom.d.ts"],
  typeRoots: [join(root, "node_modules", "@types")],
  types: ["node"],
  strict: true,
  checkJs: true,
  skipLibCheck: true,
  noEmit: true,
});

test("every public export has TSDoc, and every function an example", () => {
  const checker = program.getTypeChecker();
  const exported = entries.flatMap((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
  );
  assert.ok(exported.some(({ name }) => name === "solve"));
  const faults = exported.flatMap((alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    if (symbol.getDocumentationComment(checker).length === 0) return [`${alias.name} has no TSDoc`];
    const isFunction = checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0;
    const examples = symbol.getJsDocTags(checker).filter(({ name }) => name === "example");
    const isShown = examples.some(({ text }) => IMPORTS_PACKAGE.test(ts.displayPartsToString(text)));
    return isFunction && !isShown ? [`${alias.name} has no @example that imports it from "tamis"`] : [];
  });
  assert.deepEqual(faults, []);
});

test("every sample and example type-checks", () => {
  assert.ok(
    samples.some(({ place }) => place.startsWith("docs")) && samples.some(({ place }) => place.startsWith("src")),
  );
  const faults = checked.flatMap(({ file, place }) => {
    const source = program.getSourceFile(file);
    // Codes in the 7000s ask for annotations, which JavaScript does not have.
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
      .filter(({ code }) => file.endsWith(".mts") || Math.floor(code / 1000) !== 7)
      .map(({ messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  });
  assert.deepEqual(faults, []);
});

const CLAIM = /^( *)console\.log\((.*)\); \/\/ ([-\d.[\], ]*\d[\], ]*)$/gm;

/** Each printed number must round to the claimed one. A whole number claims three decimals. */
function checkClaim(claim, ...printed) {
  const claimed = claim.match(/-?[\d.]+/g);
  const numbers = printed
    .flat(2)
    .flatMap((value) => (ArrayBuffer.isView(value) ? [...value] : typeof value === "number" ? [value] : []));
  const agrees = (text, k) => Math.abs(numbers[k] - Number(text)) <= 0.51 * 10 ** -(text.split(".")[1]?.length ?? 3);
  assert.ok(
    numbers.length === claimed.length && claimed.every(agrees),
    `printed ${numbers}, but the comment says ${claim}`,
  );
}

for (const { place, file, code } of samples.filter(({ isRun }) => isRun)) {
  test(`the sample at ${place} runs`, async (context) => {
    for (const method of ["log", "table", "warn"]) context.mock.method(console, method, () => {});
    context.mock.method(console, "assert", checkClaim);
    const { outputText } = ts.transpileModule(code.replace(CLAIM, '$1console.assert("$3", $2);'), {
      compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 },
    });
    writeFileSync(`${file}.run.mjs`, outputText);
    await import(pathToFileURL(`${file}.run.mjs`).href);
  });
}
