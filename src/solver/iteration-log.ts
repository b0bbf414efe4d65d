import type { Progress } from "./progress.js";

const ROWS_PER_HEADING = 40;

function format(value: number | string | undefined, digits: number): string {
  if (typeof value === "string") return value;
  if (value === undefined || Number.isNaN(value)) return "-";
  if (digits < 3 && Number.isInteger(value) && Math.abs(value) < 1e6) return String(value);
  return value.toExponential(digits).replace(/(?<=e[+-])\d$/, "0$&");
}

/** Prints progress as an aligned table, with a new heading for each attempt. */
export class IterationLog {
  private attempt = -1;
  private rows = 0;

  constructor(
    private readonly level: number,
    private readonly print: (line: string) => void,
  ) {}

  add(progress: Progress): void {
    if (progress.attempt !== this.attempt) {
      if (this.attempt >= 0) this.print("");
      this.print(`${progress.method}: ${progress.reason}`);
      this.attempt = progress.attempt;
      this.rows = 0;
    }
    const columns: [heading: string, width: number, text: string][] = [
      ["iter", 5, String(progress.iteration)],
      ["objective", 15, format(progress.objective, 7)],
      ["violation", 10, format(progress.violation, 2)],
      ["optimality", 10, format(progress.stationarity, 2)],
    ];
    for (const [name, value] of Object.entries(progress.details)) {
      columns.push([name, Math.max(name.length, 9), format(value, 2)]);
    }
    if (this.rows++ % ROWS_PER_HEADING === 0)
      this.print(columns.map(([name, width]) => name.padStart(width)).join(" "));
    const rejection = progress.trials.at(-1)?.rejection;
    this.print(
      columns.map(([, width, text]) => text.padStart(width)).join(" ") + (rejection ? `  rejected: ${rejection}` : ""),
    );

    if (this.level < 2) return;
    for (const trial of progress.trials) {
      const verdict = trial.rejection ? `rejected: ${trial.rejection}` : "accepted";
      this.print(
        `trial ${format(trial.objective, 7).padStart(15)} ${format(trial.violation, 2).padStart(10)}  ${verdict}`,
      );
    }
    if (this.level < 3) return;
    this.print(`      x = ${progress.x.map((value) => format(value, 7)).join(" ")}`);
    this.print(`      multipliers = ${progress.multipliers.map((value) => format(value, 7)).join(" ")}`);
  }
}
