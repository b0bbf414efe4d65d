// NIST's Statistical Reference Datasets for nonlinear regression: https://www.itl.nist.gov/div898/strd/nls/nls_main.shtml
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import { readTable } from "../src/formats/table/read-table.js";
import { type FitData, type FitResult, fit } from "../src/index.js";
import { fitTable } from "../src/modeling/fitting/fit-table.js";
import { runToEnd } from "../src/solver/solve.js";

type Predictor = number | number[];

export interface Dataset {
  readonly name: string;
  /** In the language of `tamis fit`, over the columns of `csv`. */
  readonly formula: string;
  readonly csv: string;
  readonly model: (t: Predictor, parameters: number[]) => number;
  readonly data: FitData<Predictor>;
  readonly starts: number[][];
  readonly certified: number[];
  readonly standardErrors: number[];
  readonly sumOfSquares: number;
}

export interface NistFit {
  readonly name: string;
  readonly result: FitResult;
  /** Of the worst parameter, and of the worst standard error. */
  readonly digits: number;
  readonly errorDigits: number;
}

/** NIST certifies this many. */
const MOST_DIGITS = 11;

export function readDatasets(folder: string): Dataset[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".dat"))
    .sort()
    .map((name) => readDataset(name.slice(0, -4), readFileSync(join(folder, name), "utf8")));
}

function readDataset(name: string, text: string): Dataset {
  const words = (line: string): string[] => line.trim().split(/\s+/);
  const equation = /^ *(y|log\[y\]) *=([\s\S]*?)\+ +e\s*$/m.exec(text) as RegExpExecArray;
  const [left, right] = equation
    .slice(1)
    .map((side) => words(side).join(" ").replaceAll("[", "(").replaceAll("]", ")"));
  const values = [...text.matchAll(/^ *b\d+ *=(.*)$/gm)].map((match) => words(match[1]).map(Number));
  const [header, ...lines] = text
    .slice(text.lastIndexOf("Data:") + 5)
    .trim()
    .split("\n")
    .map(words);
  const rows = lines.map((line) => line.map(Number));
  const predictors = header.length === 2 ? header[1] : `[${header.slice(1)}]`;
  // JavaScript does not allow -(x)**2.
  const body = right
    .replaceAll("( -(", "(0 - (")
    .replace("arctan", "atan")
    .replace(/\b(exp|sin|cos|atan)\b/g, "Math.$1")
    .replace(/\bpi\b/g, "Math.PI");
  const column = (k: number): number[] => values.map((line) => line[k]);
  return {
    name,
    formula: `${left} = ${right}`,
    csv: [header, ...rows].join("\n"),
    model: runInThisContext(`(${predictors}, [${values.map((_, j) => `b${j + 1}`)}]) => ${body}`),
    data: {
      x: rows.map((row) => (header.length === 2 ? row[1] : row.slice(1))),
      y: rows.map(([y]) => (left === "y" ? y : Math.log(y))),
    },
    starts: [column(0), column(1)],
    certified: column(2),
    standardErrors: column(3),
    sumOfSquares: Number(/Residual Sum of Squares: *(\S+)/.exec(text)?.[1]),
  };
}

/** The correct digits of the worst entry. */
function correctDigits(values: ArrayLike<number>, certified: readonly number[]): number {
  const worst = Math.max(...certified.map((exact, j) => Math.abs(values[j] / exact - 1)));
  return Math.max(0, Math.min(MOST_DIGITS, -Math.log10(worst))) || 0;
}

/** Each dataset from each of its starts, with default options. A closure hides the model's source. */
export function fitDatasets(datasets: readonly Dataset[], isClosure: boolean): NistFit[] {
  return datasets.flatMap(({ name, model, data, starts, certified, standardErrors }) =>
    starts.map((start, k) => {
      const result = fit(isClosure ? (t, parameters) => model(t, parameters) : model, data, start);
      const digits = correctDigits(result.x, certified);
      return {
        name: `${name} ${k + 1}`,
        result,
        digits,
        errorDigits: correctDigits(result.standardErrors, standardErrors),
      };
    }),
  );
}

/** Whether a sum of squares is the certified one to 4 digits, or both are rounding noise. */
export function isCertified(sumOfSquares: number, dataset: Dataset): boolean {
  return sumOfSquares <= dataset.sumOfSquares * (1 + 1e-4) + 1e-20;
}

/** Whether the search for a start leads to the certified minimum. Terms may come out in another order. */
export async function fitWithoutStarts(dataset: Dataset): Promise<boolean> {
  const { result } = runToEnd(fitTable(await readTable(dataset.csv), dataset.formula));
  return result.status === "optimal" && isCertified(2 * result.objective, dataset);
}
