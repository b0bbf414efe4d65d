import { describeProblem } from "../../report/result-summary.js";
import { formatNumber, printable } from "../../report/table.js";
import { booleanOption } from "../../support/option-schema.js";
import { describeOptions, optionsFromText, separateWords, TEXT_OPTIONS, takeOptions } from "../text-options.js";
import { version } from "../version.js";
import { type Dialect, RESULT_CODES, scalesOf, warmStartOf } from "./dialect.js";

const OWN_OPTIONS = {
  warmStart: booleanOption(true, "Go on from the file's duals and bound multipliers, if it has any."),
  userScaling: booleanOption(true, "Use the suffix scaling_factor on variables and constraints."),
};

/** `tamis STUB -AMPL`: the solver's own options, with their words joined by underscores. */
export const TAMIS_DIALECT: Dialect = {
  executable: "tamis",
  name: "tamis",
  versionLine: () => `Tamis ${version()}`,
  keys: () => describeOptions({ ...TEXT_OPTIONS, ...OWN_OPTIONS }, (name) => separateWords(name, "_")),
  codes: RESULT_CODES,

  begin(settings, model, { print }) {
    const own = takeOptions(OWN_OPTIONS, settings);
    const options = optionsFromText([...settings]);
    const { constraints, bounds } = model.startMultipliers ?? {};
    const isWarm = own.warmStart && [constraints, bounds].some((vector) => vector?.some((value) => value !== 0));
    if (options.printLevel) print(`${describeProblem(model)}\n`);
    return {
      options: {
        ...options,
        ...(own.userScaling && scalesOf(model)),
        warmStart: isWarm ? warmStartOf(model) : undefined,
        print,
      },
      conclude(result) {
        const message =
          `Tamis ${version()}: ${result.status}; objective ${formatNumber(result.objective, 10)}\n` +
          `${printable(result.message)}\n${result.iterations} iterations, ending with ${result.method}`;
        print(message);
        return message;
      },
    };
  },
};
