import { type Command, Option } from "commander";
import { writeAtomically } from "../../src/cli/files.js";
import { readModelFile } from "../../src/cli/model-file.js";
import { collect, splitAssignment } from "../../src/cli/model-flags.js";
import { optionsFromText } from "../../src/cli/text-options.js";
import { measureOptimality } from "../../src/problem/check/optimality.js";
import { compileModel } from "../../src/problem/compile-model.js";
import { Point } from "../../src/problem/point.js";
import type { Problem } from "../../src/problem/problem.js";
import { scaleProblem } from "../../src/problem/reformulation/scaling.js";
import type { Result } from "../../src/problem/result.js";
import type { Series } from "../../src/report/performance-profile.js";
import { formatTable } from "../../src/report/table.js";
import { solveProblem } from "../../src/solver/solve.js";
import { TamisError } from "../../src/support/errors.js";
import { type Case, selectCases } from "../cases.js";
import { drawChart } from "../chart.js";
import { print, whole } from "../flags.js";
import { cobyla, cobyqa } from "./peers.js";
import { Referee } from "./referee.js";

interface Flags {
  readonly solvers: string[];
  readonly class: string;
  readonly names?: string;
  readonly every: number;
  readonly cpuLimit?: number;
  readonly option?: string[];
  readonly list?: boolean;
  readonly out?: string;
}

/** How one solver did on one problem. */
interface Score {
  /** Evaluations until the first solution, in units of n. */
  readonly cost: number;
  /** Unsolved when it was cut off. */
  readonly isUndecided: boolean;
  /** For our own methods, which are run to their end: the result, and what the exact functions say of it. */
  readonly answer?: { readonly result: Result; readonly isSolution: boolean; readonly trueError: number };
}

const PEERS = { COBYLA: cobyla, COBYQA: cobyqa };
const SOLVERS = ["trust-funnel-dfo", "inexact-restoration-dfo", ...Object.keys(PEERS)];
const MOST_VARIABLES = 10;
/** Budgets in units of n. The last is every solver's limit. */
const BUDGETS = [10, 25, 100, 500];
/** An `optimal` is refuted if exact derivatives show a larger first-order error than this. */
const REFUTING_ERROR = 1e-3;
/** FIRD's paper allows this many values of the objective whatever the size. */
const RESTORATION_BUDGET = 5000;

/** The share of the problems solved within each budget. Moré and Wild, SIAM J. Optim. 20 (2009), with n for n + 1. */
export function dataProfile(name: string, costs: readonly number[], end: number): Series {
  const solved = costs.filter((cost) => cost <= end).sort((a, b) => a - b);
  const steps = solved.flatMap((cost, k): [number, number][] => [
    [cost, k / costs.length],
    [cost, (k + 1) / costs.length],
  ]);
  return { name, points: [...steps, [end, solved.length / costs.length]] };
}

/** The limit is the referee's, which counts the objective alone: FIRD's constraints are cheap by assumption. */
function runMethod(method: string, referee: Referee, { option = [] }: Flags): Score["answer"] {
  const { problem } = referee;
  const controller = new AbortController();
  const began = process.cpuUsage();
  const functions = Object.create(problem.functions);
  functions.objective = (x: Float64Array): number => {
    const { objective } = referee.evaluate(x);
    referee.isCutOff = process.cpuUsage(began).user > 1e6 * referee.cpuLimit;
    if (referee.isCutOff || referee.count >= referee.budget) controller.abort();
    return problem.maximize ? -objective : objective;
  };
  const options = optionsFromText(
    option.map((text) => splitAssignment(text, "--option")),
    { method },
  );
  const result = solveProblem({ ...problem, functions }, { ...options, signal: controller.signal });
  const sense = problem.maximize ? -1 : 1;
  const x = Float64Array.from(result.x);
  const exact = new Point(scaleProblem(problem, { objective: sense }).problem, x);
  const { stationarity, complementarity } = measureOptimality(
    exact,
    Float64Array.from(result.multipliers.constraints, (y) => sense * y),
  );
  return {
    result,
    isSolution: referee.isSolution(new Point(problem, x)),
    trueError: Math.max(stationarity, complementarity),
  };
}

async function readProblems(flags: Flags): Promise<{ entry: Case; problem: Problem }[]> {
  const cases = selectCases(["core"], { class: flags.class, names: flags.names })
    .filter(({ n = 0, reference }) => n <= MOST_VARIABLES && reference?.solved)
    .filter((_, index) => index % flags.every === 0);
  const problems = [];
  for (const entry of cases) {
    try {
      problems.push({
        entry,
        problem: compileModel(await readModelFile(entry.path, { parameters: entry.parameters })),
      });
    } catch (error) {
      if (!(error instanceof TamisError)) throw error;
      print([`Left out: ${error.message}`]);
    }
  }
  if (problems.length === 0) throw new TamisError("No problem matches the selection.");
  return problems;
}

async function measure(flags: Flags): Promise<void> {
  const problems = await readProblems(flags);
  const end = BUDGETS[BUDGETS.length - 1];
  const rows = [["solver", ...BUDGETS.map((budget) => `${budget}·n`), "undecided", "returned", "optimal", "refuted"]];
  const series: Series[] = [];
  for (const name of flags.solvers) {
    const peer = await PEERS[name as keyof typeof PEERS]?.();
    const scores: Score[] = [];
    for (const { entry, problem } of problems) {
      const size = problem.start.length;
      const budget = Math.max(end * size, name === "inexact-restoration-dfo" ? RESTORATION_BUDGET : 0);
      const referee = new Referee(problem, entry.reference?.objective as number, budget, flags.cpuLimit);
      await peer?.run(referee);
      const answer = peer ? undefined : runMethod(name, referee, flags);
      scores.push({
        cost: referee.solvedAt / size,
        isUndecided: referee.isCutOff && referee.solvedAt === Infinity,
        answer,
      });
      const ending = answer
        ? `, ${answer.result.status}${answer.isSolution ? "" : " elsewhere"}, error ${answer.trueError.toExponential(0)}`
        : "";
      if (flags.list)
        print([
          `${name} ${entry.name} n=${size}: solved at ${referee.solvedAt} of ${referee.count}${ending}${referee.isCutOff ? ", cut off" : ""}`,
        ]);
    }
    peer?.close?.();
    const share = (test: (score: Score) => unknown): string => {
      const count = scores.filter(test).length;
      return `${count} (${((100 * count) / scores.length).toFixed(1)}%)`;
    };
    const own = peer
      ? ["", "", ""]
      : [
          share(({ answer }) => answer?.isSolution),
          share(({ answer }) => answer?.result.status === "optimal"),
          share(({ answer }) => answer?.result.status === "optimal" && !(answer.trueError <= REFUTING_ERROR)),
        ];
    rows.push([
      name,
      ...BUDGETS.map((budget) => share(({ cost }) => cost <= budget)),
      share(({ isUndecided }) => isUndecided),
      ...own,
    ]);
    series.push(
      dataProfile(
        name,
        scores.map(({ cost }) => cost),
        end,
      ),
    );
  }
  print([
    `Of ${problems.length} problems, those with a feasible point no worse than Ipopt's within:`,
    ...formatTable(rows, "lrrrrrrrr"),
  ]);
  if (!flags.out) return;
  const x = { label: "evaluations ÷ n", isLogarithmic: true };
  writeAtomically(
    flags.out,
    drawChart({
      title: `Data profile on ${problems.length} problems`,
      x,
      y: { label: "share of problems solved" },
      series,
    }),
  );
}

export function addDataProfileMode(program: Command): void {
  program
    .command("simulation")
    .description(`data profiles without derivatives, on the core problems with n ≤ ${MOST_VARIABLES} that Ipopt solves`)
    .addOption(new Option("--solvers <names...>", "COBYQA needs Python 3").choices(SOLVERS).default(SOLVERS))
    .option("-c, --class <list>", "unconstrained, bound, linear, nonlinear, equations, constrained", "constrained")
    .option("-n, --names <list>", "such as HS71,LUKVL*")
    .option("--every <k>", "take every k-th problem", whole, 1)
    .option("--cpu-limit <seconds>", "for each problem; runs that it cuts off unsolved are counted as undecided", whole)
    .option("-o, --option <key=value>", "an option of our methods; repeatable", collect)
    .option("-l, --list", "print a line per problem")
    .option("--out <file.svg>", "where to draw the profiles")
    .action(measure);
}
