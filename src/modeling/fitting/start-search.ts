import { withValues } from "../../linalg/sparse-matrix.js";
import { columnNorms } from "../../linalg/sparse-sizes.js";
import { clamp, dot, filled, normInfinity, project } from "../../linalg/vector.js";
import { DampedDescent, DESCENT_OPTIONS } from "../../methods/gauss-newton/damped-descent.js";
import type { Domain } from "../../problem/differences/step-scales.js";
import { compress, DenseModel } from "../../subproblems/least-squares/damped-model.js";
import { resolveOptions } from "../../support/option-schema.js";
import { Random } from "../../support/random.js";
import type { Block } from "../functions/block.js";

export interface SearchProblem {
  /** Of a few hundred points at most. */
  readonly residuals: Block;
  /** The predictors and the response at those points, which suggest magnitudes. */
  readonly predictors: readonly Float64Array[];
  readonly observed: Float64Array;
  /** NaN for each parameter that has no start. */
  readonly given: Float64Array;
  /** A start that led nowhere. It still suggests magnitudes, and which of two equal answers was meant. */
  readonly hint?: Float64Array;
  /** Whether the Jacobian is. */
  readonly isExact: boolean;
  readonly domain: Domain;
  readonly seed: number;
  /** Whether to stop with the best so far. */
  readonly isLate: () => boolean;
}

interface Guess {
  readonly x: Float64Array;
  readonly objective: number;
}

const [MOST_ROUNDS, LEAST_ROUNDS] = [12, 4];
const [DRAWS_PER_ROUND, DESCENTS_PER_ROUND, STEPS_PER_DESCENT] = [250, 5, 60];

/**
 * Start values. Parameters that enter linearly are solved for, as in variable projection (Golub and Pereyra 1973), and
 * the others drawn from the magnitudes of the data. Each round descends from its best draws, and later rounds also
 * redraw single parameters of the best point, which moves one peak or one frequency at a time.
 */
export function searchStart(problem: SearchProblem): Float64Array {
  return new StartSearch(problem).run();
}

class StartSearch {
  private readonly random: Random;
  private readonly isLinear: boolean[];
  /** The parameters that are drawn. */
  private readonly drawn: number[];
  private readonly spans: number[];

  constructor(private readonly problem: SearchProblem) {
    this.random = new Random(problem.seed);
    this.spans = problem.predictors.map((column) => Math.max(...column) - Math.min(...column) || 1);
    this.isLinear = this.findLinear();
    this.drawn = [...problem.given.keys()].filter((j) => Number.isNaN(problem.given[j]) && !this.isLinear[j]);
  }

  run(): Float64Array {
    const { problem, drawn, random } = this;
    const ones = problem.given.map((value) => (Number.isNaN(value) ? 1 : value));
    const plain = this.complete(project(ones, problem.domain.lower, problem.domain.upper));
    if (drawn.length === 0) return plain.x;
    const tie = 1e-20 * dot(problem.observed, problem.observed);
    let best = this.descend(plain);
    for (let round = 0, lastGain = 0; round < Math.min(MOST_ROUNDS, lastGain + LEAST_ROUNDS + drawn.length); round++) {
      const guesses: Guess[] = [];
      while (guesses.length < DRAWS_PER_ROUND && !problem.isLate()) {
        const isFresh = round % 2 === 0 || best.objective === Infinity;
        const x = (isFresh ? plain : best).x.slice();
        const chosen = drawn[random.integer(drawn.length)];
        for (const j of drawn) if (isFresh || j === chosen || random.uniform() < 0.4) x[j] = this.draw(j);
        guesses.push(this.complete(x));
      }
      guesses.sort((a, b) => a.objective - b.objective || 0);
      // The very best draws are often alike, so the picks thin out down the list.
      for (const guess of guesses.filter((_, rank) => rank < DESCENTS_PER_ROUND ** 2 && Math.sqrt(rank) % 1 === 0)) {
        const next = this.descend(guess);
        const gain = best.objective - next.objective;
        const margin = 1e-7 * next.objective + tie;
        if (gain > margin) lastGain = round;
        if (gain > margin || (gain > -margin && oddness(next.x, problem.hint) < oddness(best.x, problem.hint)))
          best = next;
      }
    }
    return best.x;
  }

  /** The parameters with no start in which the model is linear, all at once. */
  private findLinear(): boolean[] {
    const { residuals, given, domain, isExact } = this.problem;
    const size = given.length;
    const tolerance = isExact ? 1e-13 : 1e-6;
    const isLinear: boolean[] = new Array(size).fill(false);
    for (let trial = 0; trial < 50; trial++) {
      const x = given.map((value, j) => (Number.isNaN(value) ? this.draw(j) : value));
      const base = residuals.jacobian(x).slice();
      const norms = columnNorms(withValues(residuals.pattern, base));
      const isTelling = (norm: number, j: number): boolean => !Number.isNaN(given[j]) || (norm > 1e-20 && norm < 1e30);
      if (!norms.every(isTelling)) continue;
      for (let j = 0; j < size; j++) {
        if (!Number.isNaN(given[j]) || domain.lower[j] === domain.upper[j]) continue;
        // The slopes of a linear parameter do not depend on itself or on the other linear ones.
        const moved = residuals.jacobian(x.slice().fill(-1.7 * x[j] + 0.3, j, j + 1));
        isLinear[j] = true;
        isLinear[j] = base.every(
          (slope, k) => !isLinear[k % size] || Math.abs(moved[k] - slope) <= tolerance * norms[k % size],
        );
      }
      break;
    }
    return isLinear;
  }

  private draw(j: number): number {
    const { random, spans } = this;
    const { predictors, observed, domain, hint } = this.problem;
    const [lower, upper] = [domain.lower[j], domain.upper[j]];
    const between = (low: number, high: number): number => low * (high / low) ** random.uniform();
    const pick = (values: Float64Array): number => values[random.integer(values.length)];
    const k = random.integer(predictors.length);
    const [column, span] = [predictors[k] ?? observed, spans[k] ?? 1];
    const kinds = [
      () => between(0.1, 10), // An exponent or a ratio.
      () => between(0.1, 100) / span, // A rate or a frequency.
      () => between(0.02, 1) * span, // A width or a period.
      () => pick(column) + random.uniform(-0.01, 0.01) * span, // A position.
      () =>
        between(0.1, 10) * (normInfinity(random.uniform() < 0.5 ? observed : column) || 1) ** (random.integer(6) - 3),
      () => (hint?.[j] ? hint[j] * between(0.1, 10) : between(1e-4, 1e4)),
    ];
    const kind = random.integer(kinds.length);
    const value = kinds[kind]() * (kind !== 3 && random.uniform() < 0.25 ? -1 : 1);
    if (value >= lower && value <= upper) return value;
    if (upper - lower < Infinity) return clamp(random.uniform(lower, upper), lower, upper);
    return value < lower ? lower + Math.abs(value) : upper - Math.abs(value);
  }

  /** x with its linear parameters at their best. */
  private complete(x: Float64Array): Guess {
    const { isLinear } = this;
    const { residuals, domain } = this.problem;
    if (isLinear.includes(true)) {
      for (let j = 0; j < x.length; j++) if (isLinear[j]) x[j] = 0;
      const jacobian = withValues(residuals.pattern, residuals.jacobian(x));
      const scales = columnNorms(jacobian).map((norm, j) => (isLinear[j] && norm > 0 ? norm : Infinity));
      const model = new DenseModel(compress(jacobian, scales, residuals.values(x)));
      const step = model.minimize(1e-16, filled(x.length, Number.NaN));
      for (let j = 0; j < x.length; j++) {
        const value = step[j] / scales[j];
        if (isLinear[j])
          x[j] = clamp(Number.isFinite(value) && value !== 0 ? value : 1, domain.lower[j], domain.upper[j]);
      }
    }
    const values = residuals.values(x);
    const objective = dot(values, values) / 2;
    return { x, objective: Number.isNaN(objective) ? Infinity : objective };
  }

  private descend(guess: Guess): Guess {
    const { residuals, domain, isLate } = this.problem;
    if (guess.objective === Infinity) return guess;
    const functions = {
      jacobianPattern: residuals.pattern,
      constraints: (x: Float64Array, out: Float64Array): void => out.set(residuals.values(x)),
      jacobian: (x: Float64Array, out: Float64Array): void => out.set(residuals.jacobian(x)),
    };
    const options = resolveOptions(DESCENT_OPTIONS, undefined, "options");
    const descent = new DampedDescent({ ...domain, functions }, guess.x, options);
    for (let step = 0; step < STEPS_PER_DESCENT && !isLate(); step++)
      if (!descent.advance() || descent.isPolishing) break;
    return descent.answer;
  }
}

/** Among equally good answers, people expect positive widths and amplitudes, and the lowest frequency and phase. */
function oddness(x: Float64Array, hint?: Float64Array): number {
  return x.reduce((sum, value, j) => {
    const expected = hint?.[j];
    if (!expected) return sum + Math.log1p(Math.abs(value)) + (value < 0 ? 0.5 : 0);
    return sum + Math.log1p(Math.abs(value / expected - 1)) + (value * expected < 0 ? 0.5 : 0);
  }, 0);
}
