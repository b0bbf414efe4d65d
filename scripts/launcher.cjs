#!/usr/bin/env node
// Starts an executable. Loading some 200 modules takes far longer than solving a small model, so the usual calls run
// from one bundle, with the bytecode that the build saved. V8 ignores bytecode that another version wrote.
const { readFileSync } = require("node:fs");
const { basename, join } = require("node:path");
const { Script } = require("node:vm");

const name = basename(__filename, ".cjs");
const args = process.argv.slice(2);
const isUsual = name !== "tamis" || args.includes("-AMPL") || ["solve", "check", "-v", "--version"].includes(args[0]);

// A model that is a module imports the library, and shares it with the unbundled program.
// Reports are left out of the bundle, so that they cost other calls nothing.
if (isUsual && !args.some((arg) => /\.m?js$|^--report/.test(arg))) {
  const filename = join(__dirname, `${name}.bundle.js`);
  let cachedData;
  try {
    cachedData = readFileSync(`${filename}.cache`);
  } catch {
    // Without bytecode the bundle is compiled as it runs.
  }
  // The bundle is ASCII, which this encoding reads fastest.
  module.exports = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  module.exports.runInThisContext()(require, __dirname);
} else {
  import(`../cli/${name}.js`);
}
