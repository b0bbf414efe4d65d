/** A named line of a chart. */
export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** A solver's cost on each problem, which is infinite where it fails. */
export interface Costs {
  readonly name: string;
  readonly costs: readonly number[];
}

/**
 * For each solver, the share of the problems that it solves within a factor of the best one's cost, as a staircase.
 * Dolan and Moré, "Benchmarking optimization software with performance profiles", Math. Program. 91 (2002).
 */
export function performanceProfile(solvers: readonly Costs[]): Series[] {
  const best = solvers[0].costs.map((_, k) => Math.min(...solvers.map(({ costs }) => costs[k])));
  const ratios = solvers.map(({ costs }) =>
    costs
      .map((cost, k) => cost / best[k])
      .filter(Number.isFinite)
      .sort((a, b) => a - b),
  );
  const end = 10 ** Math.ceil(Math.log10(ratios.reduce((most, sorted) => Math.max(most, sorted.at(-1) ?? 0), 2)));
  return solvers.map(({ name }, s) => {
    const share = (count: number): number => count / best.length;
    const wins = ratios[s].filter((ratio) => ratio === 1).length;
    const steps = ratios[s].slice(wins).flatMap((ratio, k): [number, number][] => [
      [ratio, share(wins + k)],
      [ratio, share(wins + k + 1)],
    ]);
    return { name, points: [[1, share(wins)], ...steps, [end, share(ratios[s].length)]] };
  });
}
