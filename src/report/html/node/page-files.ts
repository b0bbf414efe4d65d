import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { TamisError } from "../../../support/errors.js";

/** Where scripts/build-pages.mjs puts its files. The path holds from src/ and from dist/ alike. */
const PAGES = new URL("../../../../dist/pages/", import.meta.url);

export function readPageFile(name: string): string {
  const path = fileURLToPath(new URL(name, PAGES));
  if (!existsSync(path)) throw new TamisError(`${path} is missing. In a clone, node scripts/build-pages.mjs makes it.`);
  return readFileSync(path, "utf8");
}
