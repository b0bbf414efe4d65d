// The segments that give numbers per variable or constraint.
import { quote } from "../file-errors.js";
import { type NlHeader, refuseComplementarity } from "./header.js";
import { readIndex, readLength, type Scanner } from "./scanner.js";

const suffixTargets = ["variable", "constraint", "objective", "problem"] as const;

/** Values that the modelling system attaches to some of the variables, constraints or objectives. */
export interface NlSuffix {
  readonly name: string;
  readonly target: (typeof suffixTargets)[number];
  readonly isReal: boolean;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export interface BoundPair {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The first character of a line of an r or b segment. */
const BoundKey = { Range: 48, Upper: 49, Lower: 50, Free: 51, Fixed: 52, Complementary: 53 } as const;

export function readBounds(scanner: Scanner, count: number): BoundPair {
  const lower = new Float64Array(count).fill(-Infinity);
  const upper = new Float64Array(count).fill(Infinity);
  scanner.endLine();
  for (let i = 0; i < count; i++) {
    const key = scanner.key();
    if (key === BoundKey.Complementary) refuseComplementarity(scanner);
    if (key < BoundKey.Range || key > BoundKey.Fixed) {
      scanner.fail(`expected bound ${i + 1} of ${count}, but found ${quote(String.fromCharCode(key))}`);
    }
    if (key === BoundKey.Fixed) lower[i] = upper[i] = scanner.real();
    if (key === BoundKey.Range || key === BoundKey.Lower) lower[i] = scanner.real();
    if (key === BoundKey.Range || key === BoundKey.Upper) upper[i] = scanner.real();
    scanner.endLine();
  }
  return { lower, upper };
}

/** An x or d segment. */
export function readStartValues(scanner: Scanner, values: Float64Array, noun: string): void {
  const count = readLength(scanner);
  scanner.endLine();
  for (let k = 0; k < count; k++) {
    values[readIndex(scanner, values.length, noun)] = scanner.real();
    scanner.endLine();
  }
}

/** A k or K segment, which only repeats what the J segments say. */
export function skipColumnCounts(scanner: Scanner): void {
  for (let left = readLength(scanner); left > 0; left--) {
    scanner.endLine();
    scanner.count();
  }
  scanner.endLine();
}

export function readSuffix(scanner: Scanner, header: NlHeader): NlSuffix {
  const kind = scanner.count();
  const count = readLength(scanner);
  const name = scanner.name();
  const target = suffixTargets[kind & 3];
  const isReal = (kind & 4) !== 0;
  const end = [header.variables, header.constraints, header.objectives, 1][kind & 3];
  const indices = new Int32Array(count);
  const values = new Float64Array(count);
  scanner.endLine();
  for (let k = 0; k < count; k++) {
    indices[k] = readIndex(scanner, end, target);
    values[k] = isReal ? scanner.real() : scanner.integer(false);
    if (name === "sosno" && values[k] !== 0) {
      scanner.fail("the model has special ordered sets (SOS, suffix sosno), which Tamis does not support");
    }
    scanner.endLine();
  }
  return { name, target, isReal, indices, values };
}
