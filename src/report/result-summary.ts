import { nameOfConstraint, nameOfVariable, type ProblemData } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { Section } from "./section.js";
import { countOf, formatNumber, printable } from "./table.js";

/** The largest violation of a solved problem, and the relative distance within which a bound is touched. */
const NEARNESS = 1e-6;
const LONGEST_NAME = 60;

/** The problem's name, sense and size in a line. */
export function describeProblem({ name, maximize, start, constraintLower }: ProblemData): string {
  const size = `${countOf(start.length, "variable")} and ${countOf(constraintLower.length, "constraint")}`;
  return printable(`${name ?? "Model"}: ${maximize ? "maximize" : "minimize"} with ${size}`);
}

/** Which bound holds a value back, or is broken by it. Empty if neither. */
function standing(value: number, lower: number, upper: number, multiplier: number): string {
  if (lower === upper && Math.abs(value - lower) > NEARNESS) return `violates = ${formatNumber(lower)}`;
  if (value < lower - NEARNESS) return `violates >= ${formatNumber(lower)}`;
  if (value > upper + NEARNESS) return `violates <= ${formatNumber(upper)}`;
  if (Number.isNaN(value)) return "undefined";
  if (lower === upper) return `= ${formatNumber(lower)}`;
  const isLowerNearer = value - lower <= upper - value;
  const bound = isLowerNearer ? lower : upper;
  const distance = Math.abs(value - bound);
  // An interior method stops short of an active bound, at a distance far below the multiplier.
  const reach = Math.max(NEARNESS, Math.min(Math.abs(multiplier), Math.sqrt(NEARNESS)));
  if (!Number.isFinite(bound) || distance > reach * Math.max(1, Math.abs(bound))) return "";
  return `${isLowerNearer ? ">=" : "<="} ${formatNumber(bound)}`;
}

function shortened(name: string): string {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

function variables(problem: ProblemData, { x, multipliers }: Result, limit: number): Section {
  const rows = x.slice(0, limit).map((value, j) => {
    const bound = standing(value, problem.lower[j], problem.upper[j], multipliers.bounds[j]);
    const multiplier = bound && formatNumber(multipliers.bounds[j], 6);
    return [shortened(nameOfVariable(problem, j)), formatNumber(value), bound, multiplier];
  });
  const heading = ["Variable", "value", ...(rows.some((row) => row[2]) ? ["bound", "multiplier"] : [])];
  return {
    heading,
    rows: rows.map((row) => row.slice(0, heading.length)),
    alignment: "lrl",
    omitted: x.length - rows.length,
  };
}

/** The active and violated constraints. If there are too many, the worst violations and largest multipliers. */
function constraints(problem: ProblemData, result: Result, limit: number): Section {
  const { constraintLower: lower, constraintUpper: upper } = problem;
  const {
    constraints: values,
    multipliers: { constraints: multipliers },
  } = result;
  const boundOf = (i: number): string => standing(values[i], lower[i], upper[i], multipliers[i]);
  const excess = (i: number): number => Math.max(lower[i] - values[i], values[i] - upper[i], NEARNESS);
  const active = [...values.keys()].filter((i) => lower[i] === upper[i] || boundOf(i) !== "");
  if (active.length > limit) {
    active.sort((a, b) => excess(b) - excess(a) || Math.abs(multipliers[b]) - Math.abs(multipliers[a]));
  }
  const rows = active
    .slice(0, limit)
    .map((i) => [
      shortened(nameOfConstraint(problem, i)),
      formatNumber(values[i]),
      boundOf(i),
      formatNumber(multipliers[i], 6),
    ]);
  return {
    heading: ["Active constraint", "value", "bound", "multiplier"],
    rows,
    alignment: "lrl",
    omitted: active.length - rows.length,
  };
}

export function verdictSection(result: Result): Section {
  const { objective, constraints, gradient, hessian } = result.evaluations;
  const reading = result.readSeconds === undefined ? "" : `, after ${formatNumber(result.readSeconds, 2)} s of reading`;
  const rows = [
    ["Status", `${result.status}. ${result.message}`],
    ["Objective", formatNumber(result.objective, 10)],
    ["Violation", formatNumber(result.violation, 2)],
    ["Stationarity", formatNumber(result.stationarity, 2)],
    ["Method", `${result.method}, ${countOf(result.iterations, "iteration")}`],
    ["Evaluations", `objective ${objective}, constraints ${constraints}, gradient ${gradient}, Hessian ${hessian}`],
    ["Time", `${formatNumber(result.seconds, 2)} s${reading}`],
  ];
  return { rows, alignment: "ll" };
}

function attempts({ attempts: all }: Result, limit: number): Section {
  const rows = all
    .slice(0, all.length > 1 ? limit : 0)
    .map(({ method, status, objective, iterations, reason }) => [
      method,
      status,
      formatNumber(objective),
      String(iterations),
      reason,
    ]);
  return {
    heading: ["Attempt", "status", "objective", "iterations", "why"],
    rows,
    alignment: "llrrl",
    omitted: all.length - rows.length,
  };
}

function minima({ minima: all = [] }: Result, limit: number): Section {
  const rows = all
    .slice(0, limit)
    .map(({ objective, count }, k) => [String(k + 1), formatNumber(objective), String(count)]);
  return { heading: ["Local optimum", "objective", "starts"], rows, alignment: "l", omitted: all.length - rows.length };
}

/** The tables that describe a result, each list cut to `limit` rows. The verdict comes last, where a reader looks. */
export function resultSections(problem: ProblemData, result: Result, limit: number): Section[] {
  const lists = [
    attempts(result, limit),
    minima(result, limit),
    variables(problem, result, limit),
    constraints(problem, result, limit),
  ];
  return [...lists.filter(({ rows }) => rows.length > 0), verdictSection(result)];
}
