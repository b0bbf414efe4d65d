import { METHODS } from "../../methods/registry.js";
import { FormulaError } from "../../modeling/formulas/formula-error.js";
import type { Problem } from "../../problem/problem.js";
import { surveyLandscape } from "../../report/html/landscape.js";
import { Recorder } from "../../report/html/recorder.js";
import type { Ending } from "../../report/html/views.js";
import type { Section } from "../../report/section.js";
import { formatNumber } from "../../report/table.js";
import type { Progress } from "../../solver/progress.js";
import { Refusal, TamisError } from "../../support/errors.js";
import type { Inspection, Job, Mistake, Reply } from "../messages.js";
import type { Task } from "../task.js";
import { fitSubject, suggestFormula } from "./fit-subject.js";
import { modelSubject } from "./model-subject.js";
import { MOST_ROWS, type Subject } from "./subject.js";

/** In seconds. A link solves as it opens, and a forgotten tab should not keep a core busy. */
const TIME_LIMIT = 300;
const UPDATE_MILLISECONDS = 50;

type Send = (reply: Reply) => void;

export async function perform(job: Job, send: Send): Promise<void> {
  try {
    send({ answer: await answerTo(job, send) });
  } catch (error) {
    send({ mistake: mistakeOf(error, job.task) });
  }
}

async function answerTo({ name, task, given }: Job, send: Send): Promise<unknown> {
  if (name === "suggest") return suggestFormula(task);
  const subject = task.kind === "fit" ? await fitSubject(task) : modelSubject(task);
  if (name === "inspect") return inspect(subject);
  return name === "survey" ? surveyLandscape(subject.surface as Problem, given) : solve(subject, given, send);
}

function inspect({ title, notes, surface, suits }: Subject): Inspection {
  return {
    title,
    notes,
    methods: [
      { id: "auto", summary: "Chooses a method, and tries others if that one fails.", isSuitable: true },
      ...METHODS.map((method) => ({ id: method.id, summary: method.summary, isSuitable: suits(method) })),
    ],
    box: surface && { start: surface.start, lower: surface.lower, upper: surface.upper },
  };
}

function solve(subject: Subject, method: string, send: Send): Ending {
  const recorder = new Recorder();
  let nextUpdate = 0;
  const onIteration = (progress: Progress): void => {
    recorder.add(progress);
    if (performance.now() < nextUpdate) return;
    send({
      update: { frames: recorder.take(), iterate: iterateSection(subject, progress), fit: subject.fitAt?.(progress.x) },
    });
    nextUpdate = performance.now() + UPDATE_MILLISECONDS;
  };
  try {
    return subject.solve({ method, timeLimit: TIME_LIMIT, onIteration });
  } catch (error) {
    if (error instanceof Refusal) return { status: "refused", message: error.message };
    throw error;
  } finally {
    send({ update: { frames: recorder.finish() } });
  }
}

function iterateSection({ variableName }: Subject, { x, iteration }: Progress): Section {
  const rows = x.slice(0, MOST_ROWS).map((value, j) => [variableName(j), formatNumber(value)]);
  return { heading: ["Variable", `at iteration ${iteration}`], rows, alignment: "l", omitted: x.length - rows.length };
}

function mistakeOf(error: unknown, { kind, text }: Task): Mistake {
  if (error instanceof FormulaError) {
    const { start, end, reason } = error;
    return { message: `Line ${start.line}: ${reason}`, span: { start: start.offset, end: end.offset } };
  }
  if (!(error instanceof TamisError)) return { message: `A fault in Tamis. Please report it, with the link. ${error}` };
  const message = error.message + (/ --[a-z]/.test(error.message) ? " Flags are for the command line." : "");
  const line = kind === "sif" ? Number(/, line (\d+)/.exec(message)?.[1] ?? 0) : 0;
  if (line === 0) return { message };
  const lines = text.split("\n", line);
  const end = lines.join("\n").length;
  return { message, span: { start: end - lines[lines.length - 1].length, end } };
}
