import { fileURLToPath } from "node:url";

/** A path relative to the benchmark's folder. */
export function beside(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}
