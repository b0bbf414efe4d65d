// Makes dist/bin/ from the compiled dist/cli/: for each executable a launcher, a bundle and its bytecode.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, relative } from "node:path";
import { build } from "esbuild";
import { notices } from "./licences.mjs";

const FOLDER = "dist/bin";

/** min cos x from x = 3, as a .nl file. Problems without constraints take a path of their own. */
const UNCONSTRAINED =
  "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\nO0 0\no46\nv0\nx1\n0 3\nb\n3\nG0 1\n0 0\n";

const plugin = {
  name: "executable",
  setup(bundler) {
    // The launcher sends these calls to the unbundled program.
    bundler.onResolve({ filter: /^\.\/commands\/|\/(model-module|report-file)\.js$/ }, ({ path }) => ({
      external: !/\/(solve|check)\.js$/.test(path),
    }));
    // Commander loads this slow module for a feature that Tamis does not use.
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
    // `auto` imports its own methods. The others are set up only if the registry is asked for one.
    bundler.onResolve({ filter: /\/methods\/registry\.js$/ }, ({ path }) => ({
      path: basename(path),
      namespace: "lazy",
    }));
    bundler.onLoad({ filter: /./, namespace: "lazy" }, () => ({
      resolveDir: "dist/methods",
      contents: ["findMethod", "refusalError"]
        .map((name) => `export const ${name} = (...args) => require("./registry.js").${name}(...args);`)
        .join("\n"),
    }));
    // A bundled module still finds files from where its unbundled twin lies.
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const twin = JSON.stringify(`/${relative(FOLDER, path)}`);
      const url = `require("node:url").pathToFileURL(__dirname + ${twin}).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", () => url) };
    });
  },
};

/** A bundled command has written everything by the time it ends, so it need not wait for the engine's own threads. */
function entryOf(name) {
  const source = readFileSync(`dist/cli/${name}.js`, "utf8").replace(/^#!.*/, "");
  const ending = "process.exitCode = code;";
  if (!source.includes(ending)) throw new Error(`${name}.js no longer ends with "${ending}".`);
  return source.replace(ending, `${ending} if (process.platform !== "win32") process.exit();`);
}

async function bundle(name) {
  const outfile = `${FOLDER}/${name}.bundle.js`;
  const { metafile } = await build({
    stdin: { contents: entryOf(name), resolveDir: "dist/cli" },
    outfile,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    // Names are kept for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: '(function (require, __dirname) {\n"use strict";' },
    footer: { js: "})" },
    plugins: [plugin],
    metafile: true,
  });
  writeFileSync(`${outfile}.LICENSE.txt`, notices(Object.keys(metafile.inputs)).join("\n"));
  copyFileSync("scripts/launcher.cjs", `${FOLDER}/${name}.cjs`);
  chmodSync(`${FOLDER}/${name}.cjs`, 0o755);
}

/** Solves the example by each route, so that the bytecode covers what a usual call runs. */
function saveBytecode() {
  const scratch = mkdtempSync(join(tmpdir(), "tamis-build-"));
  const model = join(scratch, "tank.nl");
  const valley = join(scratch, "valley.nl");
  const run = (...args) => execFileSync(process.execPath, args, { stdio: ["ignore", "ignore", 2] });
  const rehearse = (name, ...args) => run("--require", "./scripts/save-bytecode.cjs", `${FOLDER}/${name}.cjs`, ...args);
  try {
    run("dist/cli/tamis.js", "convert", "examples/tank.SIF", model);
    rehearse("tamis", "solve", "examples/tank.SIF");
    rehearse("tamis", "solve", model, "--json");
    writeFileSync(valley, UNCONSTRAINED);
    rehearse("tamis", "solve", valley);
    rehearse("tamis", model, "-AMPL");
    rehearse("tamis-ipopt", model, "-AMPL");
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

await bundle("tamis");
await bundle("tamis-ipopt");
saveBytecode();
