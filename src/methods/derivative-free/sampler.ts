import { allFinite, project } from "../../linalg/vector.js";
import { Interruption } from "../../problem/budget.js";
import type { ValuesOnly } from "../../problem/check/value-check.js";
import { ifReady } from "../../problem/pending.js";
import { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import { alternatives } from "../../problem/start.js";
import type { Sample } from "../../subproblems/interpolation/sample-set.js";
import type { MethodContext, MethodRun } from "../method.js";
import { Resolution } from "./resolution.js";

/** `values` holds the objective, and then the constraints if they are modelled too. */
export interface Evaluated extends Sample {
  readonly point: Point;
}

const MOST_VARIABLES = 100;
const MOST_CONSTRAINTS = 5000;
/** Where to sample along a coordinate, as shares of the radius. Later ones stand in for failures and bounds. */
const OFFSETS = [1, 1 / 2, 1 / 4, 1 / 16, 1 / 256, 1 / 4096].flatMap((share) => [share, -share]);

export function sizeRefusal({ start, constraintLower }: Problem): string | undefined {
  const mostConstraints = start.length <= MOST_VARIABLES / 2 ? MOST_CONSTRAINTS : MOST_CONSTRAINTS / 5;
  if (start.length <= MOST_VARIABLES && constraintLower.length <= mostConstraints) return undefined;
  return `has dense models, and takes at most ${MOST_VARIABLES} variables and ${mostConstraints} constraints`;
}

/** How a derivative-free method gets its values: each point once, and independent points ordered together. */
export class Sampler {
  /** Of the objective. */
  readonly resolution = new Resolution();
  private readonly known = new Map<string, Evaluated>();

  constructor(
    private readonly context: MethodContext,
    private readonly valuesOnly: ValuesOnly,
  ) {}

  /** How many points have been evaluated. */
  get count(): number {
    return this.known.size;
  }

  /** Orders all the points, and pauses until their values have arrived. A failure has values that are not finite. */
  *evaluate(points: readonly Point[]): MethodRun<Evaluated[]> {
    for (;;) {
      const samples: Evaluated[] = [];
      for (const point of points) {
        const sample = ifReady(() => this.read(point));
        if (!sample) continue;
        samples.push(sample);
        if (this.valuesOnly === "all" && allFinite(sample.values)) yield { point: sample.point, interim: "sample" };
      }
      if (samples.length === points.length) return samples;
      yield { point: points[0], interim: "waiting" };
    }
  }

  /** The start within the bounds, or if the functions fail there, a point nearby where they do not. */
  *start(): MethodRun<Evaluated> {
    const { problem } = this.context;
    const given = new Point(problem, project(problem.start, problem.lower, problem.upper));
    for (const x of [given.x, ...alternatives(given)]) {
      const [sample] = yield* this.evaluate([new Point(problem, x)]);
      if (sample.point.isDefined && sample.point.isDifferentiable) return sample;
    }
    throw new Interruption("evaluation-error");
  }

  /** `count` samples along each free coordinate, within the bounds and the radius; fewer where the functions fail. */
  *stencil({ x }: Sample, free: Int32Array, radius: number, count: 1 | 2): MethodRun<Evaluated[]> {
    const { problem } = this.context;
    const { lower, upper } = problem;
    const lines = Array.from(free, (j) => {
      const reach = Math.min(radius, Math.max(upper[j] - x[j], x[j] - lower[j]));
      const places = OFFSETS.map((share) => x[j] + share * reach);
      return { j, missing: count as number, places: places.filter((at) => at >= lower[j] && at <= upper[j]) };
    });
    const found: Evaluated[] = [];
    for (;;) {
      const orders = lines.flatMap((line) =>
        line.places
          .splice(0, line.missing)
          .map((at) => ({ line, point: new Point(problem, x.slice().fill(at, line.j, line.j + 1)) })),
      );
      if (orders.length === 0) return found;
      const samples = yield* this.evaluate(orders.map(({ point }) => point));
      samples.forEach((sample, k) => {
        if (!allFinite(sample.values)) return;
        found.push(sample);
        orders[k].line.missing--;
      });
    }
  }

  private read(point: Point): Evaluated {
    const key = point.x.join();
    let sample = this.known.get(key);
    if (!sample) {
      const values = Float64Array.of(point.objective, ...(this.valuesOnly === "all" ? point.constraints : []));
      sample = { x: point.x, values, point };
      this.known.set(key, sample);
      this.resolution.observe(values[0]);
    }
    return sample;
  }
}
