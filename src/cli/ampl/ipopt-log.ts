import type { Result } from "../../problem/result.js";
import type { Progress } from "../../solver/progress.js";

const COLUMNS = {
  iter: 4,
  objective: 14,
  inf_pr: 8,
  inf_du: 8,
  "lg(mu)": 6,
  "||d||": 8,
  "lg(rg)": 6,
  alpha_du: 8,
  alpha_pr: 8,
  ls: 3,
};
const ROWS_PER_HEADING = 10;

function scientific(value: number, digits: number): string {
  return Number.isFinite(value) ? value.toExponential(digits).replace(/(?<=e[+-])\d$/, "0$&") : "-";
}

/** The columns that no cell is given for belong to Ipopt's own algorithm, and hold a dash. */
function row(cells: readonly string[]): string {
  return Object.values(COLUMNS)
    .map((width, k) => (cells[k] ?? "-").padStart(width))
    .join(" ");
}

/** Prints iterations in Ipopt's ten columns. Pyomo parses every line that starts with a digit as one of them. */
export class IpoptLog {
  private latest = -1;
  private rows = 0;

  constructor(
    private readonly print: (line: string) => void,
    private readonly frequency: number,
  ) {}

  add({ iteration, objective, violation, stationarity }: Progress): void {
    // The start of a later attempt repeats a number.
    if (iteration === this.latest || iteration % this.frequency !== 0) return;
    this.latest = iteration;
    if (this.rows++ % ROWS_PER_HEADING === 0) this.print(row(Object.keys(COLUMNS)));
    this.print(
      row([String(iteration), scientific(objective, 7), scientific(violation, 2), scientific(stationarity, 2)]),
    );
  }
}

/** The closing figures under Ipopt's labels. Tamis reports one set, so the two columns are the same. */
export function ipoptSummary(result: Result): string {
  const { objective, stationarity, violation, complementarity, evaluations } = result;
  const figure = (label: string, value: number): string =>
    `${label.padEnd(24, ".")}: ${scientific(value, 16).padStart(24)} ${scientific(value, 16).padStart(25)}`;
  const count = (label: string, value: number | string): string => `${label.padEnd(53)}= ${value}`;
  const figures = [
    figure("Objective", objective),
    figure("Dual infeasibility", stationarity),
    figure("Constraint violation", violation),
    figure("Complementarity", complementarity),
    figure("Overall NLP error", Math.max(stationarity, violation, complementarity)),
  ];
  const isDefined = Number.isFinite(objective + stationarity + violation + complementarity);
  return [
    `\nNumber of Iterations....: ${result.iterations}\n`,
    ...(isDefined ? [...figures, ""] : []),
    count("Number of objective function evaluations", evaluations.objective),
    count("Number of objective gradient evaluations", evaluations.gradient),
    count("Number of Lagrangian Hessian evaluations", evaluations.hessian),
    count("Total seconds in IPOPT", result.seconds.toFixed(3)),
  ].join("\n");
}
