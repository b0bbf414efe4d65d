// The layer rule: a folder of src/ imports only from its own line of this list and the lines above it.
const layers = [
  ["support"],
  ["linalg"],
  ["expression"],
  ["problem"],
  ["subproblems"],
  ["globalization"],
  ["methods"],
  ["solver"],
  ["formats", "modeling"],
  ["report", "batch", "playground", "cli"],
];
const folders = (names) => `^src/(${names.join("|")})/`;

module.exports = {
  forbidden: [
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `layer-${layer.join("-")}`,
      severity: "error",
      from: { path: folders(layer) },
      to: { path: [folders(layers.slice(index + 1).flat()), "^src/[^/]+$"] },
    })),
    {
      name: "folder-has-a-layer",
      severity: "error",
      from: {},
      to: { path: "^src/[^/]+/", pathNot: folders(layers.flat()) },
    },
    {
      name: "portable-core",
      comment: "Node's own modules stay behind tamis/node and the executable.",
      severity: "error",
      from: { pathNot: [folders(["batch", "cli"]), "^src/node\\.ts$", "/node/"] },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: ["\\.test\\.ts$", "kernels/assembly/"] },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
