import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readCsv } from "../../bench/csv.js";
import { readSif } from "../../src/formats/sif/read-sif.js";
import { ipoptPath, sharedPath } from "./reference-data.js";

const figureNames = [
  "n",
  "m",
  "objective",
  "gradientNorm",
  "violationNorm",
  "jacobianNorm",
  "hessianNorm",
  "constraintHessianNorm",
];
export const cutestColumns = ["n", "m", "f0", "grad_norm", "violation_norm", "jac_norm", "hess_f_norm", "hess_c_norm"];
export const aslColumns = [
  "n",
  "m",
  "f",
  "gradientNorm",
  "violationNorm",
  "jacobianNorm",
  "objectiveHessianNorm",
  "constraintHessianNorm",
];

/** The figures in a row of a reference table or an answer of `ipopt-nl`, without those it leaves undefined. */
export function figuresIn(row, columns) {
  const defined = figureNames.map((name, k) => [name, row[columns[k]] ?? ""]).filter(([, value]) => value !== "");
  return Object.fromEntries(defined.map(([name, value]) => [name, Number(value)]));
}

/** A line for each expected figure that the actual one misses by more than tolerance·max(1, |expected|). */
export function disagreements(label, actual, expected, tolerance = 1e-6) {
  return Object.entries(expected)
    .filter(([name, value]) => !(Math.abs(actual[name] - value) <= tolerance * Math.max(1, Math.abs(value))))
    .map(([name, value]) => `${label}: ${name} is ${actual[name]}, expected ${value}`);
}

/** The figures of a .nl file according to the AMPL Solver Library. */
export function aslFigures(nl) {
  const folder = mkdtempSync(join(tmpdir(), "tamis-"));
  try {
    writeFileSync(join(folder, "model.nl"), nl);
    const run = spawnSync(ipoptPath(), ["--evaluate", join(folder, "model.nl")], { encoding: "utf8", timeout: 60_000 });
    if (run.status !== 0) throw new Error(`ipopt-nl failed: ${run.stdout}${run.stderr}`);
    return figuresIn(JSON.parse(run.stdout), aslColumns);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The reference follows these files' G and H cards, which its README says differences do not confirm. */
const doubtfulDerivatives = new Set(
  `CORE2 DALLASS ECKERLE4LS EQC GULF HAHN1 HAHN1LS HELIX HELIXNE HIMMELBB HIMMELBF HIMMELBFNE HS25 HS25NE HS67 HS70 LIN
   LUBRIF MAXLIKA S365 S365MOD WATSON`.split(/\s+/),
);

/** Each row of the CUTEst table, with the figures that bind and a function that reads its file. */
export function cutestCases() {
  return readCsv(sharedPath("cutest", "reference.csv")).map((row) => {
    const figures = figuresIn(row, cutestColumns);
    const { n, m, objective, violationNorm } = figures;
    const fileName = `${row.name}.SIF`;
    return {
      row,
      expected: doubtfulDerivatives.has(row.name) ? { n, m, objective, violationNorm } : figures,
      read: () => readSif(readFileSync(sharedPath("cutest", "sif", fileName)), { fileName }),
    };
  });
}
