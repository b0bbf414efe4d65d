import type { TableFit } from "../modeling/fitting/fit-table.js";
import type { Section } from "./section.js";
import { countOf, formatNumber } from "./table.js";

function parameters({ formula, result }: TableFit): Section {
  const rows = formula.parameters.map((name, j) => {
    const error = result.standardErrors[j];
    const figures = [
      formatNumber(error, 4),
      ...result.confidenceIntervals[j].map((end) => formatNumber(end, digits(end, error))),
    ];
    return [
      name,
      formatNumber(result.x[j], Math.max(8, digits(result.x[j], error))),
      ...(error === Infinity ? ["undetermined"] : figures),
    ];
  });
  const level = `${formatNumber(100 * result.confidence)}%`;
  return { heading: ["Parameter", "value", "standard error", `${level} low`, `${level} high`], rows, alignment: "l" };
}

/** Enough significant digits to show three of the error, since a large value may be known very closely. */
function digits(value: number, error: number): number {
  const needed = Math.ceil(Math.log10(Math.abs(value) / error)) + 3;
  return Number.isFinite(needed) ? Math.min(12, Math.max(4, needed)) : 8;
}

function verdict({ result, lines, missingLines, notes }: TableFit): Section {
  const left = missingLines.length > 0 ? `, ${missingLines.length} left out` : "";
  const rows = [
    ...notes.map((note) => ["Note", note]),
    ["Rows", `${lines.length} used${left}; ${countOf(result.degreesOfFreedom, "degree")} of freedom`],
    [
      "Residuals",
      `standard deviation ${formatNumber(result.residualDeviation, 4)}, R² ${formatNumber(result.rSquared, 6)}`,
    ],
    ...(result.lossScale === undefined ? [] : [["Loss scale", formatNumber(result.lossScale, 4)]]),
    ["Method", `${result.method}, ${countOf(result.iterations, "iteration")}, ${formatNumber(result.seconds, 2)} s`],
    ["Status", `${result.status}. ${result.message}`],
    ...result.warnings.map((warning) => ["Warning", warning]),
  ];
  return { rows, alignment: "ll" };
}

/** The tables that describe a fit. The verdict and the warnings come last, where a reader looks. */
export function fitSections(fit: TableFit): Section[] {
  return [parameters(fit), verdict(fit)];
}
