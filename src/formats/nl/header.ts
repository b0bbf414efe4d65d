import { formatCount, pastLimit, type ReadLimits } from "../limits.js";
import type { TextScanner } from "./text-scanner.js";

/** The ten lines of text that start every .nl file. Gay, "Writing .nl Files" (2005). */
export interface NlHeader {
  /** g is text; the others are binary. */
  readonly format: "g" | "b" | "z" | "h";
  readonly isBigEndian: boolean;
  /** The options of line 1, which a .sol file repeats. */
  readonly options: readonly number[];
  /** `vbtol`, present when the second option is 3. A .sol file repeats it too. */
  readonly boundTolerance?: number;
  /** Bit 0 asks for a result code and suffixes in the .sol file. */
  readonly flags: number;
  readonly variables: number;
  readonly constraints: number;
  readonly objectives: number;
  readonly definedVariables: number;
  readonly jacobianNonzeros: number;
  readonly gradientNonzeros: number;
  /** Runs of integer variables, each from its first index to one past its last. */
  readonly integerRuns: readonly (readonly [number, number])[];
}

export function readHeader(scanner: TextScanner, limits: ReadLimits): NlHeader {
  const fileSize = scanner.bytesLeft;
  const line = (required: number): number[] => {
    const counts = new Array<number>(8).fill(0);
    for (let k = 0; k < required || (k < counts.length && scanner.hasItem()); k++) counts[k] = scanner.count();
    scanner.skipLine();
    return counts;
  };
  // Checked before anything is allocated. An item takes at least `bytesEach` bytes in either encoding.
  const requireRoom = (count: number, bytesEach: number, noun: string): void => {
    if (count * bytesEach <= fileSize) return;
    const claim = `the header declares ${formatCount(count)} ${noun}`;
    scanner.fail(`${claim}, more than ${formatCount(fileSize)} bytes can hold, so the file may have been cut off`);
  };

  const firstLine = readFirstLine(scanner);
  const [variables, constraints, objectives, , , logicalConstraints] = line(3);
  if (logicalConstraints > 0) scanner.fail("the model has logical constraints, which Tamis does not support");
  if (variables === 0) scanner.fail("the model has no variables");
  requireRoom(variables, 1, "variables");
  requireRoom(constraints, 6, "constraints");
  requireRoom(objectives, 6, "objectives");
  if (variables > limits.variables) scanner.fail(pastLimit("the model has", limits.variables, "variables"));
  const [, , linearPairs, nonlinearPairs] = line(2);
  if (linearPairs + nonlinearPairs > 0) refuseComplementarity(scanner);
  line(2);
  const [inConstraints, inObjectives, inBoth] = line(2);
  const [, , byteOrder, flags] = line(2);
  if (firstLine.format !== "g" && byteOrder > 2)
    scanner.fail(`the numbers are in format ${byteOrder}, which is not IEEE`);

  const [binaries, linearIntegers, bothIntegers, constraintIntegers, objectiveIntegers] = line(2);
  const blocks = [
    [inBoth, bothIntegers],
    [inConstraints, constraintIntegers],
    [inObjectives, objectiveIntegers],
    [variables, binaries + linearIntegers],
  ];
  const integerRuns = blocks.filter(([, count]) => count > 0).map(([end, count]) => [end - count, end] as const);
  if (integerRuns.some(([start, end], k) => start < (k > 0 ? integerRuns[k - 1][1] : 0) || end > variables)) {
    scanner.fail("the counts of integer variables do not fit the counts of variables");
  }

  const [jacobianNonzeros, gradientNonzeros] = line(2);
  requireRoom(jacobianNonzeros + gradientNonzeros, 4, "nonzeros");
  line(2);
  const definedVariables = line(3).reduce((sum, count) => sum + count);
  requireRoom(definedVariables, 8, "defined variables");
  return {
    ...firstLine,
    isBigEndian: byteOrder === 2,
    flags,
    variables,
    constraints,
    objectives,
    definedVariables,
    jacobianNonzeros,
    gradientNonzeros,
    integerRuns,
  };
}

export function refuseComplementarity(scanner: Pick<TextScanner, "fail">): never {
  return scanner.fail("the model has complementarity constraints, which Tamis does not support");
}

function readFirstLine(scanner: TextScanner): Pick<NlHeader, "format" | "options" | "boundTolerance"> {
  if (!scanner.hasMore()) scanner.fail("the file is empty");
  const format = String.fromCharCode(scanner.key()).toLowerCase();
  if (format !== "g" && format !== "b" && format !== "z" && format !== "h") {
    return scanner.fail('this is not a .nl file, which begins with "g" or "b"');
  }
  const count = scanner.hasItem() ? scanner.count() : 0;
  if (count > 9) scanner.fail(`the header announces ${count} options, and at most 9 are allowed`);
  const options = Array.from({ length: count }, () => (scanner.hasItem() ? scanner.integer() : 0));
  const boundTolerance = options[1] !== 3 ? undefined : scanner.hasItem() ? scanner.real() : 0;
  scanner.skipLine();
  return { format, options, boundTolerance };
}
