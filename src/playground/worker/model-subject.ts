import { readNl } from "../../formats/nl/read-nl.js";
import { readSif } from "../../formats/sif/read-sif.js";
import { refusalOf } from "../../methods/acceptance.js";
import { parseTextModel } from "../../modeling/formulas/text-model.js";
import { compileModel } from "../../problem/compile-model.js";
import { type AlgebraicModel, hasCrossedBounds, nameOfVariable, type Problem } from "../../problem/problem.js";
import { endingOf } from "../../report/html/views.js";
import { describeProblem } from "../../report/result-summary.js";
import { SOLVE_OPTIONS } from "../../solver/options.js";
import { prepare } from "../../solver/prepare.js";
import { solveProblem } from "../../solver/solve.js";
import type { Task } from "../task.js";
import { MOST_ROWS, type Subject } from "./subject.js";

function readModelOf({
  kind,
  text,
  fileName,
  contents = new Uint8Array(),
  rowNames,
  columnNames,
}: Task): AlgebraicModel {
  if (kind === "nl") return readNl(contents, { fileName, rowNames, columnNames });
  return kind === "sif" ? readSif(text, { fileName }) : parseTextModel(text);
}

/** The problem by which a method decides whether to take it. */
function presolved(problem: Problem): Problem {
  if (hasCrossedBounds(problem)) return problem;
  const feasibilityTolerance = SOLVE_OPTIONS.feasibilityTolerance.default;
  return prepare(problem, { objective: 1 }, { feasibilityTolerance, scaling: "none", magnification: 1 }).problem;
}

export function modelSubject(task: Task): Subject {
  const model = readModelOf(task);
  const start = task.start && model.start.length === 2 ? Float64Array.from(task.start) : model.start;
  // The page's policy forbids generated code.
  const problem = compileModel({ ...model, start }, { generateCode: false });
  let reduced: Problem | undefined;
  return {
    title: describeProblem({ ...problem, name: task.fileName }),
    notes: model.integers?.length ? ["Integer variables are treated as continuous."] : [],
    surface: start.length === 2 ? problem : undefined,
    variableName: (index) => nameOfVariable(problem, index),
    suits(method) {
      reduced ??= presolved(problem);
      return refusalOf(method, reduced) === undefined;
    },
    solve: (options) => endingOf(solveProblem(problem, { ...options, relaxIntegers: true }), problem, MOST_ROWS),
  };
}
