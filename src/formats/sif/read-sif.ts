import type { AlgebraicModel } from "../../problem/problem.js";
import { decodeText } from "../decode-text.js";
import { withinMemory } from "../file-errors.js";
import { defaultLimits, type ReadOptions } from "../limits.js";
import { assembleModel } from "./assemble.js";
import { CardReader } from "./cards.js";
import { readDataPart } from "./data-part.js";
import { FunctionPart } from "./function-part.js";
import { Parameters } from "./parameters.js";
import { rehearseLoops } from "./rehearsal.js";
import { matchSettings } from "./settings.js";

export interface SifOptions extends ReadOptions {
  /** Values for the parameters that the file marks with `$-PARAMETER`, such as its size. */
  readonly parameters?: Record<string, number>;
}

/**
 * Reads a problem in the Standard Input Format of CUTEst (Conn, Gould and Toint, "The SIF reference report").
 * Variables and constraints keep the file's order.
 */
export function readSif(source: string | Uint8Array, options: SifOptions = {}): AlgebraicModel {
  const fileName = options.fileName ?? "SIF source";
  const limits = { ...defaultLimits, ...options.limits };
  return withinMemory(fileName, () => {
    const text = decodeText(source, fileName, limits.textBytes);
    const settings = matchSettings(text, fileName, options.parameters ?? {}, limits.sifNames);
    rehearseLoops(text, fileName, new Parameters(settings, limits.sifNames), limits);

    const reader = new CardReader(text, fileName);
    const data = readDataPart(reader, new Parameters(settings, limits.sifNames), limits);
    if (data.variables.size === 0) reader.fail("the problem has no variables");
    const parts = { elements: new FunctionPart(data.elements, limits), groups: new FunctionPart(data.groups, limits) };
    // Anything else after the data part is the Fortran source of external functions.
    for (let card = reader.next(); card !== undefined; card = reader.next()) {
      if (card.header?.startsWith("ELEMENTS")) parts.elements.read(reader);
      else if (card.header?.startsWith("GROUPS")) parts.groups.read(reader);
    }
    return assembleModel(data, parts, fileName, limits);
  });
}
