import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of the packages in a bundle. */
export function notices(inputs) {
  const packages = new Set(inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean));
  return [...packages].map((folder) => {
    const licence = readFileSync(
      join(
        folder,
        readdirSync(folder).find((file) => /^licen[cs]e/i.test(file)),
      ),
      "utf8",
    );
    return `${folder.split("node_modules/").pop()}\n${licence}`;
  });
}
