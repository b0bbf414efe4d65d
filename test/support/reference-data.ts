import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = process.env.TAMIS_SHARED ?? fileURLToPath(new URL("../../../shared", import.meta.url));

/** A path in the folder of reference problems, which lies beside the checkout or at TAMIS_SHARED. */
export function sharedPath(...parts) {
  const path = join(folder, ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing. Set TAMIS_SHARED to the folder of reference problems.`);
  return path;
}

/** The path of `ipopt-nl`, which `shared/peers/install.sh .cache/peers` builds. */
export function ipoptPath() {
  const path = process.env.TAMIS_IPOPT ?? fileURLToPath(new URL("../../.cache/peers/ipopt-nl", import.meta.url));
  if (!existsSync(path)) {
    throw new Error(`${path} is missing. Run "sh ../shared/peers/install.sh .cache/peers", or set TAMIS_IPOPT.`);
  }
  return path;
}
