import { isRecord } from "../../support/arguments.js";
import { numberOption, objectOption } from "../../support/option-schema.js";
import type { Journal } from "./types.js";

export const SIMULATION_OPTIONS = {
  concurrency: numberOption(1, { atLeast: 1, integer: true }, "The most evaluations under way at once."),
  journal: objectOption<Journal>(
    'a journal, such as fileJournal(path) of "tamis/node" makes',
    (value) => isRecord(value) && typeof value.open === "function" && typeof value.append === "function",
    "Keeps every evaluation.",
  ),
};
