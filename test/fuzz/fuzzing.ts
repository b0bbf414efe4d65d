import assert from "node:assert/strict";
import fc from "fast-check";
import { readNl } from "../../src/formats/nl/read-nl.js";
import { writeNl } from "../../src/formats/nl/write-nl.js";
import { TamisError } from "../../src/support/errors.js";
import { figuresOf } from "../support/model-files.js";

/** Inputs per parser, half by mutation and half by generation. */
const runs = Number(process.env.TAMIS_FUZZ_RUNS ?? 1000);
const seed = Number(process.env.TAMIS_FUZZ_SEED ?? 1);

/** One of the seeds after a few edits to its bytes, words and lines. */
export function mutations(seeds, words) {
  const edit = fc.tuple(fc.nat(6), fc.noBias(fc.nat(1e6)), fc.noBias(fc.nat(1e6)), fc.constantFrom(...words));
  return fc.tuple(fc.constantFrom(...seeds), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([source, edits]) => {
    const text = edits.reduce(applyEdit, Buffer.from(source).toString("latin1"));
    return Buffer.from(text, "latin1");
  });
}

function applyEdit(text, [kind, first, second, word]) {
  const at = first % (text.length + 1);
  if (kind === 0) return text.slice(0, at) + String.fromCharCode(second % 256) + text.slice(at + 1);
  if (kind === 1) return text.slice(0, at) + text.slice(at + 1 + (second % 40));
  if (kind === 2) return text.slice(0, at) + word + text.slice(at + word.length);
  if (kind === 3) return text.slice(0, at) + text.slice(at).replace(/-?[\d.]+/, () => word);
  const lines = text.split("\n");
  const [line] = kind === 4 ? [lines[first % lines.length]] : lines.splice(first % lines.length, 1);
  if (kind !== 5) lines.splice(second % (lines.length + 1), 0, line);
  return lines.join("\n");
}

/** Asserts that every input ends in a sound model or in a `TamisError` that names the file, and that both occur. */
export function assertModelOrError(context, inputs, read) {
  const outcomes = { models: 0, errors: 0 };
  const check = (source) => {
    const model = orTamisError(() => read(source, "fuzzed"), /^fuzzed[,:] /);
    outcomes[model ? "models" : "errors"]++;
    if (model) assertSound(model);
  };
  fc.assert(fc.property(inputs, check), { numRuns: Math.ceil(runs / 2), seed });
  context.diagnostic(`${outcomes.models} models, ${outcomes.errors} errors`);
  assert.ok(outcomes.models > 0 && outcomes.errors > 0);
}

function orTamisError(run, message) {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof TamisError)) throw error;
    assert.match(error.message, message);
    return undefined;
  }
}

function assertSound(model) {
  const { graph, start, lower, upper, constraints, constraintLower, constraintUpper } = model;
  for (let node = 0; node < graph.size; node++) {
    const operands = graph.operand.subarray(graph.operandStart[node], graph.operandStart[node + 1]);
    assert.ok(operands.every((operand) => operand >= 0 && operand < node));
  }
  assert.ok([model.objective, ...constraints].every((node) => node >= 0 && node < graph.size));
  assert.ok(![...start, ...lower, ...upper, ...constraintLower, ...constraintUpper].some(Number.isNaN));
  const { n, m } = figuresOf(model);
  assert.deepEqual([lower.length, upper.length, constraintLower.length, constraintUpper.length], [n, n, m, m]);

  const files = orTamisError(() => writeNl(model), /NaN/);
  if (files) assert.equal(readNl(files.nl, files).constraints.length, m);
}
