import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** A minified browser bundle of what the main entry exports, or of the `names` given. A Node built-in makes it fail. */
export async function browserBundle(names = "*") {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `export ${names} from "./index.ts";`,
      resolveDir: fileURLToPath(new URL("../../src", import.meta.url)),
    },
    bundle: true,
    minify: true,
    platform: "browser",
    format: "esm",
    target: "es2022",
    write: false,
    metafile: true,
  });
  return { bundle: outputFiles[0], output: Object.values(metafile.outputs)[0] };
}
