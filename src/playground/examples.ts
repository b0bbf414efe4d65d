import { Random } from "../support/random.js";
import type { Task } from "./task.js";

export interface Example {
  readonly title: string;
  readonly task: Task;
  /** It opens at the iteration that shows its first method's filter or funnel best. */
  readonly isLesson?: boolean;
}

function typed(title: string, methods: string[], text: string, isLesson = false): Example {
  return { title, task: { kind: "model", text: text.trimStart(), methods }, isLesson };
}

/** Simulated readings: a damped wave with noise. */
function ringingTable(): Uint8Array {
  const random = new Random(1);
  const rows = Array.from({ length: 80 }, (_, k) => {
    const time = k / 8;
    const voltage = 0.5 + 3 * Math.exp(-time / 3.5) * Math.cos(2.2 * time + 0.4) + 0.12 * random.normal();
    return `${time},${voltage.toFixed(3)}\n`;
  });
  return new TextEncoder().encode(`time,voltage\n${rows.join("")}`);
}

function chain(links: number): string {
  const joints = Array.from({ length: links - 1 }, (_, k) => k + 1);
  const variables = joints.map((k) => `var x${k} start ${k}; var y${k} start -1`);
  const rods = [...joints, links].map((k) => `link${k}: (x${k} - x${k - 1})^2 + (y${k} - y${k - 1})^2 = 2`);
  const ends = `let x0 = 0; let y0 = 0\nlet x${links} = ${links}; let y${links} = 1`;
  return [ends, ...variables, `minimize ${joints.map((k) => `y${k}`).join(" + ")}`, ...rods, ""].join("\n");
}

export const EXAMPLES: readonly Example[] = [
  typed(
    "How a filter works",
    ["filter-sqp", "interior-point", "trust-funnel"],
    `
# How near can you get to the buoy
# at (1, 2), and keep your feet dry?
var -3 <= x <= 3 start -2.1
var y >= -2 start 2

minimize (x - 1)^2 + (y - 2)^2

subject to
  shore: y <= cos(3*x)

# Each headland is a local minimum.
# Click the map to start elsewhere,
# or edit this: it solves as you type.
`,
    true,
  ),
  typed(
    "How a funnel works",
    ["trust-funnel", "filter-sqp"],
    `
# A funnel lets a method stray from
# the trail, but by less and less.
# Press Replay to see it close.
var x start -2.7
var y start -0.2

minimize (x - 1)^2 + (y - 2)^2

subject to
  trail: 3*y = 3*cos(3*x)
`,
    true,
  ),
  typed(
    "A race down Rosenbrock's valley",
    ["arc", "filter-trust-region", "dwindling-filter-newton", "interior-point"],
    `
# Rosenbrock (1960). Finding the valley
# is easy. Following it is the test.
var x start -1.2
var y start 1

minimize 100*(y - x^2)^2 + (1 - x)^2
`,
  ),
  typed(
    "Four minima: the start decides",
    ["filter-sqp", "bound-filter-trust-region", "interior-point"],
    `
# Himmelblau (1972). Click the map, and see
# which minimum each method falls into.
var -5 <= x <= 5 start -0.5
var -5 <= y <= 5 start -1

minimize (x^2 + y - 11)^2 +
         (x + y^2 - 7)^2
`,
  ),
  typed(
    "The cheapest can",
    ["auto"],
    `
# The one-litre can with the least metal.
# The multiplier of "volume" is the metal
# that one more millilitre would take.
var radius >= 1 start 8
var height >= 1 start 16

let lid  = pi * radius^2
let wall = 2 * pi * radius * height
minimize 2*lid + wall

subject to
  volume: lid * height = 1000
  grip:   radius <= 9
`,
  ),
  typed(
    "A hanging chain",
    ["filter-sqp", "interior-point", "trust-funnel"],
    `# Six links between two hooks. The multipliers\n# are in proportion to the links' tensions.\n${chain(6)}`,
  ),
  typed(
    "No feasible point",
    ["filter-sqp"],
    `
# The discs do not meet. Tamis says so,
# and names the constraints at fault.
var x start 0.5
var y start 2

minimize x + y

subject to
  west: (x + 1.5)^2 + y^2 <= 1
  east: (x - 1.5)^2 + y^2 <= 1
`,
  ),
  {
    title: "Fit a curve to a table",
    task: {
      kind: "fit",
      fileName: "ringing.csv",
      contents: ringingTable(),
      methods: ["auto"],
      text: `# Simulated readings of a ringing circuit.
# Names that are not columns are fitted.
# Drop a table of your own on this page.
voltage = level + size * exp(-time/decay) *
          cos(pace*time + phase)

start level = 0, size = 2, decay = 5
start pace = 2, phase = 0
`,
    },
  },
];
