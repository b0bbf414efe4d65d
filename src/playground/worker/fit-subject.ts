import { readTable } from "../../formats/table/read-table.js";
import type { Table } from "../../formats/table/table.js";
import { refusalOf } from "../../methods/acceptance.js";
import { fitTable } from "../../modeling/fitting/fit-table.js";
import { FitFormula } from "../../modeling/formulas/fit-formula.js";
import { parseTextModel } from "../../modeling/formulas/text-model.js";
import { compileModel } from "../../problem/compile-model.js";
import { fitSections } from "../../report/fit-summary.js";
import { fitView } from "../../report/html/fit-view.js";
import { endingOf, type FitView } from "../../report/html/views.js";
import { countOf } from "../../report/table.js";
import { runToEnd } from "../../solver/solve.js";
import { TamisError } from "../../support/errors.js";
import type { Task } from "../task.js";
import { firstFormula, splitFitText } from "./fit-text.js";
import { MOST_ROWS, type Subject } from "./subject.js";

/** Each is a pass over the file. */
const MOST_COLUMNS_TRIED = 12;

function tableOf({ contents = new Uint8Array(), fileName }: Task): Promise<Table> {
  return readTable(contents, { fileName });
}

export async function fitSubject(task: Task): Promise<Subject> {
  const { fileName = "table" } = task;
  const table = await tableOf(task);
  const { formula: text, start } = splitFitText(task.text);
  const formula = new FitFormula(text, table.columnNames, Object.keys(start));
  const { columns, lines, notes } = table.select(formula.columns);
  // Methods judge a problem by its class and size, which this sum of squares shares with the fit, as far as the
  // limit on a formula's length allows.
  const unknowns = formula.parameters.slice(0, 500).map((_, j) => `p${j}`);
  const squares = unknowns.map((name) => `(exp(${name}) - 1)^2`).join("+");
  const likeness = compileModel(parseTextModel(`var ${unknowns}; minimize ${squares}`), { generateCode: false });
  const fitAt = (parameters: readonly number[]): FitView => fitView(text, formula, columns, parameters);
  return {
    title: `${fileName}: fit ${countOf(formula.parameters.length, "parameter")} to ${countOf(lines.length, "row")}`,
    notes: [...notes, ...formula.notes],
    variableName: (index) => formula.parameters[index],
    suits: (method) => refusalOf(method, likeness) === undefined,
    fitAt,
    solve(options) {
      const fit = runToEnd(fitTable(table, text, { ...options, start, fileName }));
      return { ...endingOf(fit.result, undefined, MOST_ROWS), sections: fitSections(fit), fit: fitAt(fit.result.x) };
    },
  };
}

export async function suggestFormula(task: Task): Promise<string> {
  const table = await tableOf(task);
  const hasNumbers = (name: string): boolean => {
    try {
      return table.select([name]).lines.length > 0;
    } catch (error) {
      if (error instanceof TamisError) return false;
      throw error;
    }
  };
  const { columnNames } = table;
  const usable = columnNames.filter((name, k) => k >= MOST_COLUMNS_TRIED || hasNumbers(name));
  // With too few, the fit is left to say what is wrong with the others.
  return firstFormula(usable.length > 1 ? usable : columnNames);
}
