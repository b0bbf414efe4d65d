import { type ChildProcess, fork } from "node:child_process";
import { isModulePath } from "../cli/model-file.js";
import { isRecord } from "../support/arguments.js";
import { digestOf, failure, failureFrom } from "./job.js";
import { packFile } from "./model-data.js";
import type { Instance } from "./plan.js";
import { watch } from "./silence-watch.js";
import type { Failure } from "./types.js";

export interface PackedModel {
  readonly bytes: Uint8Array;
  readonly digest: string;
}

const withDigest = (bytes: Uint8Array): PackedModel => ({ bytes, digest: digestOf(bytes) });

/**
 * Turns one instance after another into data. A module runs in a process of its own, since a thread would not contain
 * everything that code can do: abort, exhaust the memory in one allocation, or leave a timer to throw later.
 */
export class ModelLoader {
  private file?: string;
  /** These two belong to `file`, and serve all of its sweep. */
  private contents?: PackedModel;
  private child?: ChildProcess;

  constructor(private readonly hangLimit: number) {}

  async load(instance: Instance): Promise<PackedModel | Failure> {
    const { file, packed } = instance;
    if (packed) return withDigest(packed);
    if (file !== this.file) this.close();
    this.file = file;
    try {
      if (isModulePath(file)) return await this.build(instance);
      this.contents ??= withDigest(packFile(file));
      return this.contents;
    } catch (error) {
      return failureFrom(error, file);
    }
  }

  close(): void {
    this.child?.kill("SIGKILL");
    this.child = this.contents = undefined;
  }

  private build(instance: Instance): Promise<PackedModel | Failure> {
    const { file } = instance;
    let isStarting = !this.child?.connected;
    const child = isStarting ? this.startChild() : (this.child as ChildProcess);
    return new Promise((resolve) => {
      const finish = (answer: PackedModel | Failure): void => {
        stopWatching();
        child.off("message", onMessage).off("exit", onExit).off("error", onError);
        resolve(answer);
      };
      const giveUp = (cause: "crash" | "hang", reason: string): void => {
        this.close();
        finish(failure(cause, `${file}: ${reason}.`));
      };
      const onMessage = (message: unknown): void => {
        if (message instanceof Uint8Array) finish(withDigest(message));
        else if (isRecord(message) && message.status === "error") finish(message as unknown as Failure);
        else if (isStarting) {
          isStarting = false;
          child.send(instance);
        }
      };
      const onExit = (code: number | null, signal: string | null): void =>
        giveUp("crash", `the module's process ended with ${signal ?? `exit code ${code}`}`);
      const onError = (error: Error): void => giveUp("crash", `the module's process failed: ${error.message}`);
      const stopWatching = watch(
        this.hangLimit,
        () => isStarting,
        () => giveUp("hang", `the module gave no model within the hang limit of ${this.hangLimit} s`),
      );
      child.on("message", onMessage).on("exit", onExit).on("error", onError);
      if (!isStarting) child.send(instance);
    });
  }

  private startChild(): ChildProcess {
    this.close();
    this.child = fork(new URL("./module-process.js", import.meta.url), {
      // The caller's flags may name a script to run or a port to debug on.
      execArgv: [],
      serialization: "advanced",
      // What a module prints must not get into the JSON on standard output.
      stdio: ["ignore", 2, 2, "ipc"],
    });
    // Between builds, an error concerns no job.
    return this.child.on("error", () => {});
  }
}
