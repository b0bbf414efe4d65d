import { html } from "./dom.js";

/** A replay takes about this long, at a pace between these limits. All are in milliseconds. */
const REPLAY = { whole: 12_000, slowest: 900, fastest: 40 };

/** The slider over iterations, and the button that replays them. */
export class Timeline {
  private readonly slider = html("input", { type: "range", min: 0, max: 0, "aria-label": "Iteration" });
  private readonly button = html("button", { type: "button", class: "replay" }, "▶ Replay");
  private readonly skip = html("button", { type: "button" }, "Next rejection");
  private readonly count = html("span", { class: "count" });
  readonly element = html("div", { class: "card timeline" }, this.button, this.skip, this.slider, this.count);
  /** Undefined while the slider keeps to the latest iteration. */
  chosen?: number;
  private last = 0;
  private rejections: readonly number[] = [];
  private timer?: ReturnType<typeof setInterval>;

  constructor(private readonly onChange: () => void) {
    this.slider.addEventListener("input", () => {
      this.pause();
      this.choose(this.slider.valueAsNumber);
    });
    this.button.addEventListener("click", () => (this.timer ? this.pause() : this.play()));
    this.skip.addEventListener("click", () => {
      this.pause();
      this.choose(this.rejections.find((iteration) => iteration > this.iteration) ?? this.rejections[0]);
    });
  }

  get iteration(): number {
    return Math.min(this.chosen ?? this.last, this.last);
  }

  /** `rejections` are the iterations in which the chosen method rejected a trial. */
  show(last: number, rejections: readonly number[]): void {
    this.rejections = rejections;
    this.skip.disabled = rejections.length === 0;
    this.last = last;
    this.slider.max = String(last);
    this.slider.value = String(this.iteration);
    this.count.textContent = `iteration ${this.iteration} of ${last}`;
  }

  reset(): void {
    this.pause();
    this.chosen = undefined;
  }

  private choose(iteration: number): void {
    this.chosen = iteration < this.last ? iteration : undefined;
    this.onChange();
  }

  private play(): void {
    const pace = Math.max(REPLAY.fastest, Math.min(REPLAY.slowest, REPLAY.whole / this.last));
    const stride = Math.max(1, Math.round((this.last * pace) / REPLAY.whole));
    this.choose(this.chosen ?? 0);
    this.button.textContent = "❙❙ Pause";
    this.timer = setInterval(() => {
      this.choose(this.iteration + stride);
      if (this.chosen === undefined) this.pause();
    }, pace);
  }

  private pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.button.textContent = "▶ Replay";
  }
}
