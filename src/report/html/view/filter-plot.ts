import { isFinitePair, type Measures, type Trial } from "../../../globalization/filter/filter.js";
import { type Pair, type RunView, sample } from "../views.js";
import { type Child, card, html, replaceChildren, seriesLook, svg } from "./dom.js";
import { type FilterScene, filterScene, narrate } from "./filter-scene.js";
import { legend } from "./legend.js";
import { circle, cross, Plane, text } from "./plane.js";
import { linearScale, magnifyingScale, type Scale } from "./scale.js";

const LESSONS = {
  filter: {
    title: "The filter",
    idea: "Each entry rules out all that is worse on both counts. A trial may give up one to gain on the other.",
    region: "ruled out",
  },
  funnel: {
    title: "The funnel",
    idea: "The violation may wander while the objective improves, but only within a bound that keeps closing in.",
    region: "outside the funnel",
  },
  none: {
    title: "Violation and objective",
    idea: "This run has needed no filter and no funnel.",
    region: "",
  },
};

/** Violations below this are rounding, and would only stretch the axis. */
const NEGLIGIBLE = 1e-9;

const pair = ({ violation, objective }: Measures): Pair => [violation, objective];

/** The filter or funnel in the plane of violation and objective, with one iteration's trials. */
export class FilterPlot {
  private readonly title = html("span");
  private readonly picture = svg("svg", { class: "picture", role: "img" });
  private readonly key = html("div");
  private readonly story = html("p", { class: "story" });
  private readonly idea = html("p", { class: "idea" });
  readonly element = card("filter", this.title, this.picture, this.key, this.story, this.idea);

  show(run: RunView, index: number, iteration: number): void {
    const scene = filterScene(run.frames, iteration);
    if (!scene) return;
    const { frame, guard, everything, goal } = scene;
    const lesson = LESSONS[guard];
    const across = violationScale(scene);
    const objectives = everything.map(({ objective }) => objective);
    const plane = new Plane(
      this.picture,
      {
        scale: across,
        label: frame.isRestoring ? "the restoration's violation" : "violation",
        ticks: (count) => [0, ...across.ticks(count).filter((tick) => across.shareOf(tick) > across.shareOf(0) + 0.1)],
      },
      {
        scale: magnifyingScale(objectives, goal?.objective ?? objectives[0], [0.12, 0.15]),
        label: frame.isRestoring ? "the restoration's objective" : "the method's objective",
      },
    );
    const [feasible] = plane.place([0, 0]);
    const isGuarded = scene.entries.length > 0 || frame.filter.length > 0 || guard === "funnel";
    plane.draw(
      ...(guard === "funnel" ? funnelShapes(plane, scene) : []),
      ...filterShapes(plane, scene),
      svg("path", { class: "feasible", d: `M${feasible},0V${plane.height}` }),
      text("↙ the goal: feasible, and low", [feasible + 6, plane.height - 8], "note halo"),
      isGuarded && text(lesson.region, [plane.width - 12, 17], "note warning halo end"),
      svg("g", { style: seriesLook(index).style }, ...trialShapes(plane, scene)),
    );
    const story = narrate(scene);
    this.picture.ariaLabel = `${lesson.title} at iteration ${frame.iteration}. ${story}`;
    this.element.setAttribute("style", seriesLook(index).style);
    replaceChildren(this.title, lesson.title, html("span", { class: "readout" }, frame.method));
    replaceChildren(this.story, html("b", {}, `Iteration ${frame.iteration}. `), story);
    this.idea.textContent = lesson.idea;
    replaceChildren(
      this.key,
      legend(
        ["accepted", "accepted"],
        ["rejected", "rejected"],
        ["trail", "iterates"],
        guard === "filter" && ["entry", "filter entry"],
      ),
    );
  }
}

function violationScale({ everything, funnel, widerFunnels }: FilterScene): Scale {
  const violations = everything.map(({ violation }) => (violation > NEGLIGIBLE ? violation : 0));
  const widest = widerFunnels[0] ?? funnel;
  // A funnel closes by a tenth or so at a time, which shows best on a linear axis, unless that squeezes the trials.
  const isNear = widest !== undefined && violations.some((violation) => violation > widest / 10);
  if (isNear) return linearScale([0, 1.1 * widest], 0.05);
  return magnifyingScale(violations.some(Boolean) ? [0, ...violations] : [0, 1], 0, [0.05, 0.15]);
}

/** All that lies above and to the right of some entry. */
function staircase(plane: Plane, entries: readonly Measures[]): string {
  const corners = entries
    .filter(isFinitePair)
    .map((entry) => plane.place(pair(entry), 0.02))
    .sort((a, b) => a[0] - b[0]);
  if (corners.length === 0) return "";
  let floor = -10;
  const steps = corners.map(([x, y]) => {
    floor = Math.max(floor, y);
    return `H${x}V${floor}`;
  });
  return `M${corners[0][0]},-10${steps.join("")}H${plane.width + 10}V-10Z`;
}

function filterShapes(plane: Plane, { entries, earlierFilters, frame }: FilterScene): Child[] {
  const outlines = new Set(sample(earlierFilters, 30).map((filter) => staircase(plane, filter)));
  return [
    svg("path", { class: "wider", d: [...outlines].join("") }),
    svg("path", { class: "newly-ruled-out", d: staircase(plane, frame.filter) }),
    svg("path", { class: "ruled-out", d: staircase(plane, entries) }),
    ...entries.filter(isFinitePair).map((entry) => {
      const [x, y] = plane.place(pair(entry));
      return svg("rect", { class: "entry", x: x - 4, y: y - 4, width: 8, height: 8 });
    }),
  ];
}

function funnelShapes(plane: Plane, { funnel = 0, widerFunnels, frame }: FilterScene): Child[] {
  // A bound beyond the axis still shows, as a strip at its end.
  const place = (bound: number): number => Math.min(plane.place([bound, 0])[0], plane.width - 8);
  const beyond = (bound: number, name: string): SVGElement =>
    svg("path", { class: name, d: `M${place(bound)},-10H${plane.width + 10}V${plane.height + 10}H${place(bound)}Z` });
  return [
    beyond(frame.funnel ?? funnel, "newly-ruled-out"),
    beyond(funnel, "ruled-out"),
    svg("path", { class: "wider", d: widerFunnels.map((bound) => `M${place(bound)},0V${plane.height}`).join("") }),
  ];
}

function trialShapes(plane: Plane, { trail, earlierRejections, trials }: FilterScene): Child[] {
  // A trial beyond the axes is pinned to their edge, and one whose objective was never needed to the top.
  const pinned = ({ violation, objective }: Measures): Pair => {
    const known = (value: number): number => (Number.isNaN(value) ? Infinity : value);
    const [x, y] = plane.place([known(violation), known(objective)], 0);
    return [Math.max(7, Math.min(plane.width - 7, x)), Math.max(7, Math.min(plane.height - 7, y))];
  };
  const origin = trail.at(-1);
  const step = (trial: Trial): Child =>
    origin && svg("path", { class: trial.rejection ? "try failed" : "try", d: `M${pinned(origin)}L${pinned(trial)}` });
  return [
    ...earlierRejections.slice(-200).map((trial) => cross(pinned(trial), 3, "rejected earlier")),
    plane.line(trail.map(pair), "trail"),
    plane.dots(trail.map(pair), "stops"),
    ...trials.map(step),
    origin && circle(pinned(origin), 5.5, "head"),
    ...captions(plane, trials, pinned),
    ...trials.map((trial) =>
      trial.rejection ? cross(pinned(trial), 5.5, "rejected") : circle(pinned(trial), 6.5, "accepted"),
    ),
  ];
}

/** A word beside the first rejected trial and the accepted one, on the side that has room. */
function captions(plane: Plane, trials: readonly Trial[], placeOf: (trial: Trial) => Pair): Child[] {
  const caption = (trial: Trial | undefined, word: string, drop: number): Child => {
    if (!trial) return undefined;
    const [x, y] = placeOf(trial);
    const side = x > plane.width - 80 ? -1 : 1;
    const height = Math.max(12, Math.min(plane.height - 22, y + drop));
    return text(word, [x + 11 * side, height], side < 0 ? "note halo end" : "note halo");
  };
  const [rejected, accepted] = [true, false].map((wanted) =>
    trials.find(({ rejection }) => Boolean(rejection) === wanted),
  );
  return [caption(rejected, "rejected", -3), caption(accepted, "accepted", 13)];
}
