import type { Result } from "../../problem/result.js";
import { SOLVE_OPTIONS } from "../../solver/options.js";
import { finiteVector, isRecord } from "../../support/arguments.js";
import { booleanOption, objectOption, resolveOptions } from "../../support/option-schema.js";
import { MINIMIZE_OPTIONS, type MinimizeSettings } from "../functions/options.js";
import { SIMULATION_OPTIONS } from "./options.js";
import { simulate, simulateAsync } from "./simulate.js";
import type { Simulation } from "./types.js";

/** Whether `solve` was given a plain `Simulation` and not a model. */
export function isStatedSimulation(value: unknown): value is Simulation {
  return isRecord(value) && Object.hasOwn(value, "objective") && typeof value.objective === "function";
}

function argumentsOf(simulation: Simulation, options: unknown): Parameters<typeof simulate> {
  const { lower, upper, constraints } = MINIMIZE_OPTIONS;
  const checkedLater = objectOption("", () => true, "");
  const fields = {
    objective: checkedLater,
    start: checkedLater,
    maximize: booleanOption(false, ""),
    lower,
    upper,
    constraints,
  };
  const { objective, start, maximize, ...problem } = resolveOptions(fields, simulation, "simulation");
  const given = resolveOptions({ ...SOLVE_OPTIONS, ...SIMULATION_OPTIONS }, options, "options");
  const settings: MinimizeSettings = resolveOptions(MINIMIZE_OPTIONS, { ...given, ...problem }, "options");
  return [maximize ? "maximum" : "minimum", objective, finiteVector(start, "simulation.start"), settings];
}

export function solveSimulation(simulation: Simulation, options: unknown): Result {
  return simulate(...argumentsOf(simulation, options));
}

export function solveSimulationAsync(simulation: Simulation, options: unknown): Promise<Result> {
  return simulateAsync(...argumentsOf(simulation, options));
}
