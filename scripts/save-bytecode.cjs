// Preloaded by the build into a run of a launcher: saves the bytecode of every function that has run so far.
const { writeFileSync } = require("node:fs");

process.on("exit", () => {
  const launcher = process.argv[1];
  writeFileSync(launcher.replace(/\.cjs$/, ".bundle.js.cache"), require(launcher).createCachedData());
});
