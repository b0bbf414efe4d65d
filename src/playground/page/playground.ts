import { isSuccess, type Status } from "../../problem/result.js";
import { Dashboard } from "../../report/html/view/dashboard.js";
import { html } from "../../report/html/view/dom.js";
import type { Landscape, ProblemView } from "../../report/html/views.js";
import { EXAMPLES, type Example } from "../examples.js";
import { readLink, writeLink } from "../link.js";
import { openFiles } from "../open-files.js";
import type { Task } from "../task.js";
import { Controls } from "./controls.js";
import { MethodPicker } from "./method-picker.js";
import { Race } from "./race.js";
import { JobFailure, type WorkerPool } from "./worker-pool.js";

/** How long after the last key a model is solved, in milliseconds. */
const TYPING_PAUSE = 450;

/** Holds the task, and solves it again whenever it changes. */
export class Playground {
  private readonly controls = new Controls({
    edit: () => this.edit(),
    solve: () => this.solve(),
    stop: () => this.stop(),
    share: () => this.share(),
    openExample: (example) => this.openExample(example),
    openFiles: (files) => this.openFiles(files),
    resetStart: () => this.change({ start: undefined }),
  });
  private readonly picker = new MethodPicker((methods) => this.change({ methods }));
  private readonly dashboard = new Dashboard((start) => this.change({ start }));
  private readonly title = html("h2", { class: "problem-title" });
  private readonly results = html(
    "section",
    { class: "results", "aria-label": "Results" },
    this.title,
    this.dashboard.element,
  );
  readonly element = html(
    "main",
    {},
    html("div", { class: "inputs" }, this.controls.element, this.picker.element, this.controls.help),
    this.results,
  );
  private task: Task = EXAMPLES[0].task;
  /** The contours of the present text, if they have been drawn. */
  private landscape?: Landscape;
  private work = new AbortController();
  private typingTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly pool: WorkerPool) {}

  /** Opens what the address holds, or else the first example. */
  openAddress(): void {
    const fragment = location.hash.slice(1);
    try {
      if (fragment) this.open(readLink(fragment));
      else this.openExample(EXAMPLES[0]);
    } catch (error) {
      this.begin();
      this.controls.open(this.task);
      this.fail(error);
    }
  }

  async openFiles(files: readonly File[]): Promise<void> {
    const signal = this.begin();
    try {
      const task = await openFiles(files);
      const text =
        task.kind === "fit" ? await this.pool.run({ name: "suggest", task, given: undefined }, signal) : task.text;
      signal.throwIfAborted();
      this.open({ ...task, text });
    } catch (error) {
      if (signal === this.work.signal) this.fail(error);
    }
  }

  stop(): void {
    clearTimeout(this.typingTimer);
    this.work.abort();
  }

  /** A `lesson` ends with the slider at the iteration that shows the filter or funnel best. */
  async solve(isLesson = false): Promise<void> {
    const signal = this.begin();
    const isCurrent = (): boolean => signal === this.work.signal;
    const { pool, controls, landscape } = this;
    const task = this.statedTask();
    controls.showTask(task);
    this.keepInAddress(task);
    try {
      const inspection = await pool.run({ name: "inspect", task, given: undefined }, signal);
      controls.showMistake();
      controls.showNotes(inspection.notes);
      this.picker.show(inspection.methods, this.task.methods);
      const race = new Race({
        pool,
        task,
        inspection,
        signal,
        landscape,
        onChange: (view) => isCurrent() && this.show(view),
      });
      await race.run();
      if (!isCurrent()) return;
      if (isLesson) this.dashboard.showTellingIteration();
      this.end(signal.aborted ? "Stopped." : verdict(race.view));
    } catch (error) {
      if (isCurrent()) this.fail(error);
    }
  }

  private statedTask(): Task {
    const { methods } = this.task;
    return {
      ...this.task,
      text: this.controls.editor.text,
      methods: methods.length > 0 ? [...new Set(methods)] : ["auto"],
    };
  }

  private openExample({ task, isLesson }: Example): void {
    this.open(task, isLesson);
  }

  private open(task: Task, isLesson = false): void {
    this.task = task;
    this.landscape = undefined;
    this.controls.open(task);
    this.dashboard.forgetChoice();
    this.solve(isLesson);
  }

  private change(changes: Partial<Task>): void {
    this.task = { ...this.task, ...changes };
    this.solve();
  }

  private edit(): void {
    this.task = { ...this.task, text: this.controls.editor.text, start: undefined };
    this.landscape = undefined;
    this.begin();
    this.typingTimer = setTimeout(() => this.solve(), TYPING_PAUSE);
    const { signal } = this.work;
    // Until the pause is over there is no job that would report a stop.
    signal.addEventListener("abort", () => queueMicrotask(() => signal === this.work.signal && this.end("Stopped.")));
  }

  /** Ends whatever is under way, and gives the signal of the work that replaces it. */
  private begin(): AbortSignal {
    this.stop();
    this.work = new AbortController();
    this.results.ariaBusy = "true";
    this.controls.showStatus("Solving…", true);
    return this.work.signal;
  }

  private end(words: string): void {
    this.results.ariaBusy = "false";
    this.controls.showStatus(words, false);
  }

  private fail(error: unknown): void {
    this.results.classList.add("stale");
    if (!this.work.signal.aborted) {
      this.controls.showMistake(error instanceof JobFailure ? error.mistake : { message: (error as Error).message });
    }
    this.end(this.work.signal.aborted ? "Stopped." : "");
  }

  private show(view: ProblemView): void {
    this.landscape = view.landscape;
    this.title.textContent = view.title;
    this.results.classList.remove("stale");
    this.dashboard.show(view);
  }

  /** A typed model survives a reload. A file's contents enter the browser's history only when they are shared. */
  private keepInAddress(task: Task): void {
    const isKept = task.kind === "model" && task.text.length < 20_000;
    history.replaceState(null, "", addressWith(isKept ? writeLink(task) : ""));
  }

  private async share(): Promise<void> {
    const { controls } = this;
    try {
      const address = addressWith(writeLink(this.statedTask()));
      history.replaceState(null, "", address);
      controls.showLink(address);
      // A page that is not served securely has no clipboard, and a browser may refuse it.
      const isCopied = await navigator.clipboard?.writeText(address).then(
        () => true,
        () => false,
      );
      controls.showStatus(isCopied ? "Link copied." : "Copy the link below.");
    } catch (error) {
      controls.showMistake({ message: (error as Error).message });
    }
  }
}

function addressWith(fragment: string): string {
  return Object.assign(new URL(location.href), { hash: fragment }).href;
}

function verdict({ runs }: ProblemView): string {
  const statuses = runs.map(({ ending }) => ending?.status as Status);
  if (runs.length === 1) return isSuccess(statuses[0]) ? "Solved." : `Ended: ${statuses[0]}.`;
  return `${statuses.filter(isSuccess).length} of ${runs.length} solved it.`;
}
