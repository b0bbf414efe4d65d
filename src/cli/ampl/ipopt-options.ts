import leven from "leven";
import type { NlModel } from "../../formats/nl/read-nl.js";
import { findMethod } from "../../methods/registry.js";
import { SOLVE_OPTIONS, type SolveOptions } from "../../solver/options.js";
import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { booleanOption, COUNT, choiceOption, numberOption, POSITIVE } from "../../support/option-schema.js";
import { findOptionName, optionsFromText, TEXT_OPTIONS, takeOptions } from "../text-options.js";
import { scalesOf, warmStartOf } from "./dialect.js";
import type { AmplSettings } from "./settings.js";

const { tolerance, feasibilityTolerance, iterationLimit } = SOLVE_OPTIONS;
const LOOSEST_TOLERANCE = 0.1;

/** The options of Ipopt that have a meaning here. The defaults are those of Tamis. */
export const IPOPT_OPTIONS = {
  tol: numberOption(tolerance.default, POSITIVE, `Sets tolerance, to at most ${LOOSEST_TOLERANCE}.`),
  constr_viol_tol: numberOption(
    feasibilityTolerance.default,
    POSITIVE,
    "Sets feasibility_tolerance, to at most its default.",
  ),
  max_iter: numberOption(iterationLimit.default, COUNT, "Sets iteration_limit."),
  max_cpu_time: numberOption(Infinity, POSITIVE, "Sets time_limit, which is wall time."),
  max_wall_time: numberOption(Infinity, POSITIVE, "Sets time_limit. The smaller of the two holds."),
  print_level: numberOption(
    5,
    { ...COUNT, atMost: 12 },
    "0 prints nothing, 1 to 4 the summary, more the iterations too.",
  ),
  print_frequency_iter: numberOption(1, { atLeast: 1, integer: true }, "Prints one iteration in so many."),
  sb: booleanOption(false, "Leaves out the banner."),
  hessian_approximation: choiceOption("exact", ["exact", "limited-memory"], "Sets hessian."),
  limited_memory_update_type: choiceOption("bfgs", ["bfgs", "sr1"], "Chooses the limited-memory update."),
  warm_start_init_point: booleanOption(false, "Goes on from the file's duals, ipopt_zL_in and ipopt_zU_in."),
  nlp_scaling_method: choiceOption(
    "gradient-based",
    ["gradient-based", "none", "user-scaling", "equilibration-based"],
    "Sets scaling. user-scaling reads the suffix scaling_factor; equilibration-based scales by gradients.",
  ),
};

/** Names that only Ipopt's AMPL interface has. */
const ALIASES: Readonly<Record<string, string>> = { maxit: "max_iter", outlev: "print_level" };

/** Ipopt has hundreds of options, so an unknown key is taken for one of them unless it is nearly one of ours. */
function requireIgnorable(key: string, text: string): void {
  const intended = Object.keys(IPOPT_OPTIONS).find(
    (name) => leven(key.slice(0, 100), name) <= (name.length > 6 ? 2 : 1),
  );
  if (intended) throw new TamisError(`Unknown option ${describe(key)}. Did you mean "${intended}"?`);
  if (key === "obj_scaling_factor" && Number(text) < 0) {
    throw new TamisError("A negative obj_scaling_factor is not supported. To maximize, say so in the model.");
  }
}

export interface Translation {
  readonly options: SolveOptions;
  readonly printing: { readonly level: number; readonly frequency: number; readonly hasBanner: boolean };
  /** The keys with no meaning here. */
  readonly ignored: readonly string[];
}

/** Ipopt's options as ours. The solver's own keys, such as `method`, may be mixed in, and take precedence. */
export function translateOptions(given: AmplSettings, model: NlModel): Translation {
  const settings = new Map([...given].map(([key, text]) => [Object.hasOwn(ALIASES, key) ? ALIASES[key] : key, text]));
  const ipopt = takeOptions(IPOPT_OPTIONS, settings);
  const method = settings.get("method") ?? "auto";
  const ownKeys = { ...TEXT_OPTIONS, ...(method !== "auto" && findMethod(method).options) };
  const ignored = [...settings.keys()].filter((key) => findOptionName(ownKeys, key) === undefined);
  for (const key of ignored) {
    requireIgnorable(key, settings.get(key) as string);
    settings.delete(key);
  }

  const limitedMemory = ipopt.limited_memory_update_type === "sr1" ? "limited-memory-sr1" : "limited-memory";
  const isScaledByUser = ipopt.nlp_scaling_method === "user-scaling";
  const options = optionsFromText([...settings], {
    tolerance: Math.min(ipopt.tol, LOOSEST_TOLERANCE),
    feasibilityTolerance: Math.min(ipopt.constr_viol_tol, feasibilityTolerance.default),
    iterationLimit: ipopt.max_iter,
    timeLimit: Math.min(ipopt.max_cpu_time, ipopt.max_wall_time),
    hessian: ipopt.hessian_approximation === "exact" ? "auto" : limitedMemory,
    warmStart: ipopt.warm_start_init_point ? warmStartOf(model) : undefined,
    scaling: isScaledByUser || ipopt.nlp_scaling_method === "none" ? "none" : "auto",
    ...(isScaledByUser && scalesOf(model)),
    // Ipopt solves the relaxation of a model with integers, and callers rely on that.
    relaxIntegers: true,
  });
  const printing = { level: ipopt.print_level, frequency: ipopt.print_frequency_iter, hasBanner: !ipopt.sb };
  return { options, printing, ignored };
}
