import type { Status } from "../../problem/result.js";
import { countOf, printable } from "../../report/table.js";
import { describeOptions } from "../text-options.js";
import { version } from "../version.js";
import { type Dialect, RESULT_CODES } from "./dialect.js";
import { IpoptLog, ipoptSummary } from "./ipopt-log.js";
import { IPOPT_OPTIONS, translateOptions } from "./ipopt-options.js";

/** The release whose interface is followed. */
const IPOPT_VERSION = "3.14.0";

/** Callers search the .sol file's message, and the log's last line, for these words. */
const WORDING: Readonly<Record<Status, readonly [message: string, exit?: string]>> = {
  optimal: ["Optimal Solution Found", "Optimal Solution Found."],
  acceptable: ["Solved To Acceptable Level."],
  infeasible: [
    "Converged to a locally infeasible point. Problem may be infeasible.",
    "Converged to a point of local infeasibility. Problem may be infeasible.",
  ],
  unbounded: ["Iterates diverging; problem might be unbounded."],
  stalled: ["Search Direction becomes Too Small."],
  "iteration-limit": ["Maximum Number of Iterations Exceeded."],
  "evaluation-limit": ["Maximum Number of Evaluations Exceeded."],
  "time-limit": ["Maximum CPU Time Exceeded.", "Maximum CPU time exceeded."],
  aborted: ["User requested stop."],
  "evaluation-error": ["Invalid number in NLP function or derivative detected."],
};

/** `tamis-ipopt`: Ipopt's option names, messages and version probe. */
export const IPOPT_DIALECT: Dialect = {
  executable: "tamis-ipopt",
  name: "ipopt",
  // Probes want "Ipopt" and then a version as the first two words.
  versionLine: () => `Ipopt ${IPOPT_VERSION} interface to Tamis ${version()} (this is Tamis, not Ipopt)`,
  keys: () => describeOptions(IPOPT_OPTIONS),
  codes: { ...RESULT_CODES, acceptable: 1 },

  begin(settings, model, { print, warn }) {
    const { options, printing, ignored } = translateOptions(settings, model);
    if (ignored.length > 0) {
      warn(printable(`tamis-ipopt: ignoring options that have no meaning in Tamis: ${ignored.join(", ")}.`));
    }
    const integers = model.integers?.length ?? 0;
    const caveat =
      integers > 0 && options.relaxIntegers ? ` Ignoring the integrality of ${countOf(integers, "variable")}.` : "";
    if (caveat) warn(`tamis-ipopt:${caveat}`);
    if (printing.level > 0 && printing.hasBanner) {
      print(`This is Tamis ${version()} in Ipopt's place, running with linear solver tamis-ldl.\n`);
    }
    const log = printing.level >= 5 ? new IpoptLog(print, printing.frequency) : undefined;
    return {
      options: { ...options, onIteration: log && ((progress) => log.add(progress)) },
      conclude(result) {
        const [message, exit = message] = WORDING[result.status];
        const cause = result.status === "optimal" ? "" : ` ${printable(result.message)}`;
        if (printing.level > 0) print(`${ipoptSummary(result)}\n\nEXIT: ${exit}${cause && `\nTamis:${cause}`}`);
        // Pyomo's appsi reads by position: two lines, with the wording on the second.
        return `\nTamis ${version()} as Ipopt ${IPOPT_VERSION}: ${message}${cause}${caveat}`;
      },
    };
  },
};
