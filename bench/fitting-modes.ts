import { runInNewContext } from "node:vm";
import type { Command } from "commander";
import { formatNumber, formatTable } from "../src/report/table.js";
import { sharedPath } from "../test/support/reference-data.js";
import { print, whole } from "./flags.js";
import type { Answer, Library } from "./libraries.js";
import { fitDatasets, fitWithoutStarts, isCertified, type NistFit, readDatasets } from "./nist.js";
import { median, shiftedMean, VIOLATION_LIMIT } from "./score.js";
import { asProblem, SMALL_PROBLEMS, type SmallProblem } from "./small-problems.js";

async function runNist(): Promise<void> {
  const datasets = readDatasets(sharedPath("nist"));
  const [traced, closures] = [false, true].map((isClosure) => fitDatasets(datasets, isClosure));
  const cells = ({ result, digits, errorDigits }: NistFit): string[] => [
    result.status,
    digits.toFixed(1),
    errorDigits.toFixed(1),
    String(result.evaluations.objective),
  ];
  const summary = (label: string, fits: readonly NistFit[]): string => {
    const passed = fits.filter(({ result, digits }) => result.status === "optimal" && digits >= 4).length;
    const digits = fits.map((fit) => fit.digits);
    const mean = digits.reduce((sum, value) => sum + value) / fits.length;
    const errors = fits.filter(({ errorDigits }) => errorDigits >= 4).length;
    return `${label}: ${passed} of ${fits.length} to 4 digits; mean ${mean.toFixed(2)}, least ${Math.min(...digits).toFixed(1)}; standard errors to 4 digits in ${errors}`;
  };
  const found = await Promise.all(datasets.map(fitWithoutStarts));
  const figures = ["digits", "in errors", "evaluations"];
  const rows = traced.map((fit, k) => [fit.name, ...cells(fit), ...cells(closures[k])]);
  print([
    ...formatTable([["Dataset and start", "traced", ...figures, "closure", ...figures], ...rows]),
    "",
    summary("Traced", traced),
    summary("Closures", closures),
    `With no start: the certified sum of squares in ${found.filter(Boolean).length} of ${datasets.length}`,
  ]);
}

const PATIENCE_MILLISECONDS = 20_000;

interface Run {
  readonly isSolved: boolean;
  readonly evaluations: number;
  readonly milliseconds: number;
}

/** Judged on the problem's own functions, whatever the library says. */
function isSolution(problem: SmallProblem, { x, isDisowned }: Answer): boolean {
  const { objective, optimum, lower = [], upper = [], inequalities = [], equalities = [], dataset } = problem;
  if (isDisowned || x.length !== problem.start.length) return false;
  if (dataset) return isCertified(objective(x), dataset);
  const violation = Math.max(
    ...lower.map((bound, j) => bound - x[j]),
    ...upper.map((bound, j) => x[j] - bound),
    ...inequalities.map((fn) => fn(x)),
    ...equalities.map((fn) => Math.abs(fn(x))),
  );
  return violation <= VIOLATION_LIMIT && objective(x) <= optimum + 1e-4 * Math.max(1, Math.abs(optimum));
}

/** Nothing if the library throws, or has to be broken off. */
function solveWithin(library: Library, problem: SmallProblem): Answer | undefined {
  try {
    return runInNewContext("solve()", { solve: () => library.solve(problem) }, { timeout: PATIENCE_MILLISECONDS });
  } catch (error) {
    console.error(`${library.name} on ${problem.name}: ${error}`);
    return undefined;
  }
}

/** The first run warms the code up, and only a success is timed. */
function measure(library: Library, problem: SmallProblem, repeats: number): Run {
  const answer = solveWithin(library, problem);
  const isSolved = answer !== undefined && isSolution(problem, answer);
  const times = Array.from({ length: isSolved ? repeats : 0 }, () => {
    const startTime = performance.now();
    library.solve(problem);
    return performance.now() - startTime;
  });
  return { isSolved, evaluations: answer?.evaluations ?? 0, milliseconds: median(times) };
}

/** A library's count beside those of Tamis's two routes, and its costs beside theirs where all three succeed. */
function compare(name: string, runs: readonly (Run | undefined)[], ours: readonly (Run | undefined)[][]): string[] {
  const taken = [...runs.keys()].filter((k) => runs[k]);
  const all = [runs, ...ours] as Run[][];
  const common = taken.filter((k) => all.every((list) => list[k].isSolved));
  const times = all.map((list) =>
    shiftedMean(
      common.map((k) => list[k].milliseconds),
      0,
    ),
  );
  return [
    name,
    String(taken.length),
    all.map((list) => taken.filter((k) => list[k].isSolved).length).join(" / "),
    all.map((list) => shiftedMean(common.map((k) => list[k].evaluations)).toFixed(0)).join(" / "),
    times.map((time) => formatNumber(time / times[0], 2)).join(" / "),
  ];
}

async function runLibraries({ repeats }: { repeats: number }): Promise<void> {
  const libraries = await (await import("./libraries.js")).loadLibraries();
  const problems = [...SMALL_PROBLEMS, ...readDatasets(sharedPath("nist")).map(asProblem)];
  const runs = libraries.map((library) =>
    problems.map((problem) => (library.accepts(problem) ? measure(library, problem, repeats) : undefined)),
  );
  const cell = (run: Run | undefined): string =>
    run?.isSolved ? `${run.evaluations} in ${formatNumber(run.milliseconds, 2)} ms` : run ? "failed" : "";
  const rows = problems.map(({ name }, k) => [name, ...runs.map((list) => cell(list[k]))]);
  const totals = libraries.map(({ name }, k) => compare(name, runs[k], runs.slice(0, 2))).slice(2);
  print([
    ...formatTable([["Evaluations and time", ...libraries.map(({ name }) => name)], ...rows]),
    "",
    "Each cell is the peer / Tamis traced / Tamis through closures. Costs are means over the problems that all solve.",
    ...formatTable([["Peer", "accepts", "solved", "evaluations", "relative time"], ...totals]),
  ]);
}

export function addFittingModes(program: Command): void {
  program.command("nist").description("fit NIST's certified datasets, and count the correct digits").action(runNist);
  program
    .command("libraries")
    .description("solve small problems beside nlopt-js, ml-levenberg-marquardt and fmin")
    .option("--repeats <count>", "timed runs of each, of which the median counts", whole, 15)
    .action(runLibraries);
}
