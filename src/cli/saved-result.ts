import { decodeText } from "../formats/decode-text.js";
import { defaultLimits } from "../formats/limits.js";
import type { ProblemData } from "../problem/problem.js";
import type { WarmStart } from "../solver/options.js";
import { describe, finiteVector, isRecord } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { readBytes } from "./files.js";

function parseJson(path: string): unknown {
  const text = decodeText(readBytes(path, defaultLimits.textBytes), path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new TamisError(`${path} is not a result in JSON: ${(error as Error).message}`);
  }
}

/** The point and multipliers of a result that `--save` or `--json` wrote. Only `x` is required. */
export function readWarmStart(path: string, { start, constraintLower }: ProblemData): WarmStart {
  const saved = parseJson(path);
  if (!isRecord(saved)) throw new TamisError(`${path} must hold a result, but holds ${describe(saved)}.`);
  if (saved.format !== undefined && saved.format !== 1) {
    throw new TamisError(`${path} has format ${describe(saved.format)}, and this version of Tamis reads format 1.`);
  }
  const multipliers = isRecord(saved.multipliers) ? saved.multipliers : {};
  const optional = (name: string, length: number): Float64Array | undefined =>
    multipliers[name] === undefined
      ? undefined
      : finiteVector(multipliers[name], `${path}: multipliers.${name}`, length);
  return {
    x: finiteVector(saved.x, `${path}: x`, start.length),
    multipliers: {
      constraints: optional("constraints", constraintLower.length),
      bounds: optional("bounds", start.length),
    },
  };
}
